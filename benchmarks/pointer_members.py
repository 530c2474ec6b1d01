"""Score each network of an ensemble alone, and then all of them together."""

from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path

from reorder_plugin import Bitext
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.methods.pointer.inference import TorchRunner
from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder
from reorder_plugin.methods.pointer.saved_model import FROZEN, members_of, read_model


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    for name in "model", "source", "target", "links":
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    settings, vocabulary, (weights, *other_folds) = read_model(args.model)
    if settings.members == 1 or other_folds:
        parser.error("give an ensemble without folds")
    pairs = list(Bitext(args.source, args.target, alignment=args.links))
    encoder = PretrainedEncoder.load(args.model, FROZEN)
    alone, runners = replace(settings, pretrained=replace(settings.pretrained, ensemble=1)), {}
    for member, own in enumerate(members_of(weights, settings.members)):
        runners[f"network {member + 1}"] = TorchRunner(alone, vocabulary, own, encoder, None)
    runners["together"] = TorchRunner(settings, vocabulary, weights, encoder, None)
    for name, runner in runners.items():
        orders = runner.orders([pair.source for pair in pairs])
        print(f"{name}:", score_orders(zip(orders, (pair.links for pair in pairs), strict=True)))


if __name__ == "__main__":
    main()

"""Test BLEU and decoding speed against the distortion limit, with or without pre-ordering.

    python benchmarks/phrasal_limits.py CORPUS [--orders 'btg.{split}.order.gz'] [--keep DIR]

CORPUS is a folder such as tanaka-en-ja, with train.align. `--keep` saves each system of the first
seed, and its test input, for phrasal_moses.py.
"""

import argparse
import time
from pathlib import Path
from statistics import mean

import sacrebleu

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.corpora.folder import SPLITS, CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.methods.preordering import Preordering
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.settings import (
    PhrasalSettings,
    SearchSettings,
    TableSettings,
    TuningSettings,
)
from reorder_plugin.phrasal.tuning import tune
from reorder_plugin.systems.system import PhrasalSystem

Splits = dict[str, list[SentencePair]]


def read_split(corpus: CorpusFolder, split: str, orders: str | None) -> list[SentencePair]:
    files = (corpus.path / f"{split}.{end}" for end in (corpus.source, corpus.target, "align"))
    pairs = Bitext(*files)
    if orders is None:
        return list(pairs)
    rows = zip(pairs, read_orders(orders.format(split=split)), strict=True)
    return [pair.reordered(order) for pair, order in rows]


def sides(pairs: list[SentencePair]) -> tuple[list[str], list[str]]:
    return [str(pair.source) for pair in pairs], [str(pair.target) for pair in pairs]


def measure(name: str, splits: Splits, arguments: argparse.Namespace) -> None:
    table = TableSettings(
        lexicalised_reordering=arguments.models in ("lexicalised", "both"),
        maximum_entropy=arguments.models in ("maximum-entropy", "both"),
    )
    start = time.process_time()
    decoder = Decoder.train(splits["train"], table)
    building = time.process_time() - start
    sources, references = sides(splits["test"])
    for limit in arguments.limits:
        search, runs = SearchSettings(distortion_limit=limit), []
        untuned = tune(decoder, *sides(splits["dev"]), search, TuningSettings(rounds=0)).bleu
        for seed in range(1, arguments.seeds + 1):
            start = time.process_time()
            tuned = tune(decoder, *sides(splits["dev"]), search, TuningSettings(seed=seed))
            middle = time.process_time()
            lines = decoder.translate(sources, tuned.weights, search)
            speed = len(lines) / (time.process_time() - middle)
            bleu = sacrebleu.corpus_bleu(lines, [references], tokenize="none", force=True).score
            runs.append((untuned, tuned.bleu, bleu, speed, building + middle - start))
            if seed == 1 and arguments.keep:
                settings = PhrasalSettings(table=table, search=search)
                system = PhrasalSystem(decoder, tuned.weights, settings, Preordering())
                system.save(arguments.keep / f"{name}-{limit}")
                write_lines(arguments.keep / f"{name}.txt", sources)
        untuned, dev, test, speed, seconds = map(mean, zip(*runs, strict=True))
        each = ", ".join(f"{run[2]:.2f}" for run in runs)
        print(
            f"{name}, limit {limit}: dev {untuned:.2f} -> {dev:.2f}, test {test:.2f} ({each}),"
            f" {speed:.0f} sentences a CPU second, built and tuned in {seconds:.0f} CPU seconds",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=CorpusFolder.find)
    parser.add_argument("--orders", help="the order files, with {split} in their name")
    parser.add_argument("--limits", type=int, nargs="+", default=[0, 3, 6, 16])
    parser.add_argument("--seeds", type=int, default=3)
    choices = ["distance", "lexicalised", "maximum-entropy", "both"]
    parser.add_argument("--models", choices=choices, default="lexicalised")
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    splits = {split: read_split(arguments.corpus, split, arguments.orders) for split in SPLITS}
    measure("reordered" if arguments.orders else "original", splits, arguments)


if __name__ == "__main__":
    main()

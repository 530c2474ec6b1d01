"""Dev BLEU of a comparison's Transformer, when it trains on several orders of each sentence.

    python benchmarks/several_orders.py CONFIG OUTPUT

The config's first reorderer must be a learner. The number of updates stays the same, and dev is
translated in the best order alone.
"""

import argparse
import copy
import math
import random
from dataclasses import replace
from pathlib import Path

import sacrebleu

from reorder_plugin import reorder
from reorder_plugin.evaluation.cache import Cache
from reorder_plugin.evaluation.config import read_experiment
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.experiment import CACHE_NAME
from reorder_plugin.evaluation.orders import OrderMaker
from reorder_plugin.evaluation.transformer_translator import TransformerTranslator
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.lines import read_lines

CANDIDATES, SAMPLES = 16, 8


def training_orders(model: Path, corpus: SharedCorpus) -> dict[str, list]:
    """For each way to train, the orders of one copy of the training text after another."""
    found = list(reorder(model, corpus.sentences("train"), nbest=CANDIDATES))
    draw = random.Random(0)
    sampled = []
    for each in found * SAMPLES:
        weights = [math.exp(other.log_probability) for other in each.alternatives]
        sampled.append(draw.choices(each.alternatives, weights)[0].order)
    best = [each.order for each in found]
    return {"both orders": [*best, *map(sorted, best)], "sampled orders": sampled}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config")
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    experiment, paths, objects = read_experiment(arguments.config)
    cache = Cache(arguments.output.resolve() / CACHE_NAME)
    corpus = SharedCorpus(experiment.corpus, paths, cache)
    best = OrderMaker(corpus, paths, objects, cache).make(experiment.reorderers[0])
    references = [list(read_lines(corpus.targets["dev"]))]
    for name, orders in training_orders(best.trained_model, corpus).items():
        folder = cache.place("several-orders", [best.files, name])
        write_lines(folder / "orders", (" ".join(map(str, each)) for each in orders))
        repeated = copy.copy(corpus)
        for side in "sources", "targets":
            lines = list(read_lines(getattr(corpus, side)["train"]))
            write_lines(folder / side, lines * (len(orders) // len(lines)))
            setattr(repeated, side, getattr(corpus, side) | {"train": folder / side})
        translator = TransformerTranslator(experiment.transformer, "text", repeated, cache)
        several = replace(best, files=best.files | {"train": folder / "orders"})
        lines = list(read_lines(translator.run(several, experiment.seeds[0], "dev").hypotheses))
        bleu = sacrebleu.corpus_bleu(lines, references, force=True, tokenize="none")
        print(f"{name}: dev BLEU {bleu.score:.2f}", flush=True)


if __name__ == "__main__":
    main()

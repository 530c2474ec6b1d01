"""Train swap rules; score the original order, the best path and the lattice's oracle path.

python benchmarks/swap_rules.py $REORDER_DATA/cdt-en-da MODEL
"""

import math
import resource
import sys
import time
from dataclasses import replace
from pathlib import Path

from reorder_plugin import Bitext, Reordering, reorder
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.aligning.oracle import target_spans
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.core.lattice import Lattice, Swap, best_paths
from reorder_plugin.methods.swap_rules.reorderer import SwapRuleReorderer
from reorder_plugin.methods.training import train_swap_rules


def bitext(corpus: Path, split: str) -> Bitext:
    source, target = corpus.name.split("-")[-2:]
    links = corpus / f"{split}.intersect"
    links = links if links.exists() else corpus / f"{split}.align"
    return Bitext(corpus / f"{split}.{source}.conllu.gz", corpus / f"{split}.{target}", links)


def oracle_path(reordering: Reordering, links: Links) -> list[int]:
    """The path with the best tau. A swap turns round the same word pairs on every path."""
    spans = target_spans(links)

    def reweighted(swap: Swap) -> Swap:
        left = [spans[word] for word in range(swap.start, swap.middle) if word in spans]
        right = [spans[word] for word in range(swap.middle, swap.end) if word in spans]
        gain = sum((first > second) - (first < second) for first in left for second in right)
        return replace(swap, probability=1 / (1 + math.exp(-gain / 1000)))

    swaps = map(reweighted, reordering.swaps or ())
    return best_paths(Lattice.from_swaps(reordering.sentence.tokens, swaps), 1)[0].order


def main(corpus: str, model: str) -> None:
    start = time.process_time()
    reorderer = train_swap_rules(bitext(Path(corpus), "train"), model)
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"{len(reorderer.rules)} rules in {seconds:.0f} s of CPU time and {peak / 1024:.0f} MB")
    for split in ("dev", "test"):
        print(f"\n{split}")
        report(reorderer, list(bitext(Path(corpus), split)))


def report(reorderer: SwapRuleReorderer, pairs: list[SentencePair]) -> None:
    sources, links = [pair.source for pair in pairs], [pair.links for pair in pairs]
    start = time.process_time()
    best = reorderer.orders(sources)
    print(f"{len(pairs) / (time.process_time() - start):,.0f} sentences a second of CPU time")
    lattices = list(reorder(reorderer, sources, lattices=True))
    print(f"{sum(len(each.swaps or ()) for each in lattices) / len(pairs):.2f} swaps a sentence")
    for name, orders in {
        "original": [sorted(order) for order in best],
        "best path": best,
        "oracle path": map(oracle_path, lattices, links),
    }.items():
        print(f"{name:12}{score_orders(zip(orders, links, strict=True))}")


if __name__ == "__main__":
    main(*sys.argv[1:])

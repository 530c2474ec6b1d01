"""Compare the aligners by links that people made.

The people's sentences are aligned together with a corpus, without their links. Besides precision
and recall, it scores the oracle order of each aligner's links, which is what a reorderer learns.
"""

import os
from argparse import ArgumentParser
from itertools import chain, islice

from reorder_plugin import Bitext, align
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.aligning.oracle import oracle_order
from reorder_plugin.formats.pharaoh import read_alignments


def cpu_seconds() -> float:
    """eflomal is a child process."""
    return sum(os.times()[:4])


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", nargs=2, required=True, metavar=("SRC", "TGT"))
    parser.add_argument("--human", nargs=3, required=True, metavar=("SRC", "TGT", "LINKS"))
    parser.add_argument("--aligners", nargs="+", default=["hmm", "eflomal"])
    parser.add_argument("--align-after")
    parser.add_argument("--parser")
    args = parser.parse_args()
    pairs, truth = list(Bitext(*args.human[:2])), list(read_alignments(args.human[2]))
    for name in args.aligners:
        start, text = cpu_seconds(), chain(pairs, Bitext(*args.corpus))
        everything = list(
            align(text, aligner=name, align_after=args.align_after, parser=args.parser)
        )
        seconds, found = cpu_seconds() - start, list(islice(everything, len(pairs)))
        right = sum(len({*ours} & {*theirs}) for ours, theirs in zip(found, truth, strict=True))
        precision, recall = (100 * right / sum(map(len, each)) for each in (found, truth))
        orders = map(oracle_order, (len(pair.source) for pair in pairs), found)
        score = score_orders(zip(orders, truth, strict=True))
        print(f"{name}: precision {precision:.1f}  recall {recall:.1f}  {score}  {seconds:.0f} s")


if __name__ == "__main__":
    main()

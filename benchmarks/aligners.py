"""Compare the aligners by links that people made.

Each folder has dev.en, dev.align and a third dev file. Its sentences are aligned without their
links: alone, or after a corpus. The alignment error rate (AER) is 100 less the F-measure of the
links. The order is the oracle's, from the links as a pointer network learns them: the mean score
of its four readings of the posteriors.
"""

import os
from argparse import ArgumentParser
from collections import deque
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from reorder_plugin import Bitext, Sentence, load_reorderer
from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.aligning.oracle import oracle_order
from reorder_plugin.aligning.symmetrize import likeliest, symmetrization
from reorder_plugin.core.alignment import Links, SentencePair
from reorder_plugin.formats.pharaoh import read_alignments


def cpu_seconds() -> float:
    """eflomal is a child process."""
    return sum(os.times()[:4])


def enciphered(pairs: list[SentencePair]) -> list[SentencePair]:
    """Each target letter becomes the next one that the text has in that case."""
    letters, table = sorted({c for pair in pairs for c in str(pair.target) if c.isalpha()}), {}
    for upper in True, False:
        own = [letter for letter in letters if letter.isupper() == upper]
        table.update(zip(map(ord, own), own[1:] + own[:1], strict=True))
    targets = (Sentence.from_text(str(pair.target).translate(table)) for pair in pairs)
    return [replace(pair, target=target) for pair, target in zip(pairs, targets, strict=True)]


def link_scores(found: list[Links], truth: list[Links], is_partial: bool) -> str:
    """Where people linked only content words, other source words do not count."""
    right = made = 0
    for ours, theirs in zip(found, truth, strict=True):
        counted = {link for link in ours if not is_partial or link[0] in dict(theirs)}
        right, made = right + len(counted & {*theirs}), made + len(counted)
    wanted = sum(map(len, truth))
    error = 100 - 200 * right / (made + wanted)
    return f"AER {error:.1f}  precision {100 * right / made:.1f}  recall {100 * right / wanted:.1f}"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--corpus", nargs=2, metavar=("SRC", "TGT"))
    parser.add_argument("--pairs", type=int, help="Use only the corpus's first ones.")
    parser.add_argument("--aligner", default="hmm")
    parser.add_argument("--align-encoder")
    parser.add_argument("--align-after", type=load_reorderer)
    parser.add_argument("--parser")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--encipher", action="store_true", help="Hide the target's language.")
    parser.add_argument("--work", type=Path, help="Keep what the encoder has read here.")
    args = parser.parse_args()
    aligner = Aligner(args.aligner, args.align_after, args.parser, args.align_encoder)
    aligner = replace(aligner, jobs=args.jobs, work=args.work)
    corpus = list(islice(Bitext(*args.corpus), args.pairs)) if args.corpus else []
    for folder in args.folders:
        (target,) = set(folder.glob("dev.??")) - {folder / "dev.en"}
        human = list(Bitext(folder / "dev.en", target))
        truth, pairs = list(read_alignments(folder / "dev.align")), list(chain(corpus, human))
        pairs, start = enciphered(pairs) if args.encipher else pairs, cpu_seconds()
        found = deque(aligner.posteriors([pairs]), len(human))
        seconds, links = cpu_seconds() - start, map(symmetrization("grow-diag-final-and"), found)
        lengths, scores = [len(pair.source) for pair in human], []
        for threshold in np.geomspace(0.08, 0.5, 4):
            orders = map(oracle_order, lengths, map(likeliest(threshold), found))
            score = score_orders(zip(orders, truth, strict=True))
            scores.append((score.frs, score.tau))
        errors = link_scores(list(links), truth, folder.name.startswith("pud"))
        frs, tau = np.mean(scores, axis=0)
        print(f"{folder.name}: {errors}  order {frs:.1f} / {tau:.1f}  {seconds:.1f} s", flush=True)


if __name__ == "__main__":
    main()

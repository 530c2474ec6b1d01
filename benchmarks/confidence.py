"""Whether a pointer's `confidence` tells good orders from bad ones, apart from sentence length.

The sentences of each exact length are split into a surer and a less sure half, so the two halves
have the same lengths. Both are scored against human links.
"""

from argparse import ArgumentParser
from collections import defaultdict
from pathlib import Path

import numpy as np

from reorder_plugin import load_reorderer, read_sentences, reorder, score

RESAMPLES = 2000


def halves(rows: np.ndarray) -> np.ndarray:
    """From rows of length, confidence, FRS and τ to the scores `[half, sentence, metric]`.

    The surer half comes first, and the two have the same length in each place.
    """
    by_length = defaultdict(list)
    for row in rows[np.argsort(-rows[:, 1], kind="stable")]:
        by_length[row[0]].append(row[2:])
    surer = [row for same in by_length.values() for row in same[: len(same) // 2]]
    others = [row for same in by_length.values() for row in same[(len(same) + 1) // 2 :]]
    return np.array([surer, others])


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("sources", nargs="+", type=Path, help="each beside its .align file")
    args = parser.parse_args()
    model, random = load_reorderer(args.model), np.random.default_rng(1)
    for source in args.sources:
        found = list(reorder(model, read_sentences(source), explain=True))
        scores = score(found, source.with_suffix(".align"), per_sentence=True)
        pairs = zip(found, scores, strict=True)
        rows = np.array([(len(r.order), r.confidence, s.frs, s.tau) for r, s in pairs if s.scored])
        both = halves(rows)
        surer, others = both.mean(axis=1)
        gaps = random.choice(both[0] - both[1], (RESAMPLES, both.shape[1])).mean(axis=1)
        low, high = np.percentile(gaps, [2.5, 97.5], axis=0)
        for at, name in enumerate(["FRS", "tau"]):
            print(
                f"{source.parent.name} {name}: surer half {surer[at]:.1f}, other {others[at]:.1f},"
                f" gap {surer[at] - others[at]:.1f} (95% interval {low[at]:.1f} to {high[at]:.1f})"
            )


if __name__ == "__main__":
    main()

"""The gain in BLEU of one system of a comparison over another, and not over the baseline.

python benchmarks/gain.py results/pydocs-3k "from en-ja" pointer
"""

from argparse import ArgumentParser
from pathlib import Path

import numpy as np

from reorder_plugin import Comparison
from reorder_plugin.files.lines import read_lines
from reorder_plugin.scoring.metrics import bleu_counts
from reorder_plugin.scoring.significance import Resampled, paired_bootstrap


def resampled(folder: Path, reorderer: str) -> Resampled:
    system = next(e for e in Comparison.load(folder).systems if e["reorderer"] == reorderer)
    references = list(read_lines(folder / "references.txt"))
    runs = (list(read_lines(folder / seed["hypotheses"])) for seed in system["seeds"])
    return Resampled.of(np.array([bleu_counts(lines, references, "none") for lines in runs]))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("reorderers", nargs=2)
    args = parser.parse_args()
    found = paired_bootstrap(*(resampled(args.folder, name) for name in args.reorderers))
    print(f"{found.gain:+.2f} ±{found.gain_interval[1] - found.gain:.2f}")


if __name__ == "__main__":
    main()

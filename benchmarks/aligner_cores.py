"""The HMM's wall time on one core and on several, and whether its links are the same.

    python benchmarks/aligner_cores.py kyoto-20k-en-ja/train.{en,ja}

Wall time means something only on an idle machine.
"""

import time
from argparse import ArgumentParser
from statistics import median

from reorder_plugin import Bitext
from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.aligning.symmetrize import symmetrization


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs=2)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    pairs, ratios = list(Bitext(*args.corpus)), []
    for _ in range(args.repeats):
        seconds, links = [], []
        for jobs in 1, args.jobs:
            start = time.perf_counter()
            found = list(Aligner("hmm", jobs=jobs).posteriors([pairs]))
            seconds.append(time.perf_counter() - start)
            links.append(list(map(symmetrization("intersect"), found)))
        if links[0] != links[1]:
            raise SystemExit("error: the links depend on the number of jobs")
        print(f"{seconds[0]:.1f} s on one core, {seconds[1]:.1f} s on {args.jobs}", flush=True)
        ratios.append(seconds[0] / seconds[1])
    print(f"{median(ratios):.2f} times as fast, with the same links")


if __name__ == "__main__":
    main()

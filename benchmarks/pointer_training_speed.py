"""The CPU time of `reorder train pointer` from text to a model, beside another version's.

    python benchmarks/pointer_training_speed.py SRC TGT OTHER_REORDER [--updates N]

Both run at once, with one thread each, so that they meet the same load.
"""

import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    for name in "source", "target", "other":
        parser.add_argument(name)
    parser.add_argument("--updates", type=int, default=6000)
    args = parser.parse_args()
    programs = {"this": [sys.executable, "-m", "reorder_plugin"], "other": [args.other]}
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "config.yaml")).write_text(
            f"training: {{max_updates: {args.updates}}}"
        )
        flags = ["train", "pointer", "--src", args.source, "--tgt", args.target, "--config", config]
        running = {
            name: subprocess.Popen(
                [*program, *flags, "--device=cpu", "-o", Path(folder, name)],
                env=os.environ | {"OMP_NUM_THREADS": "1"},
            )
            for name, program in programs.items()
        }
        seconds = {}
        for name, process in running.items():
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"{name} version failed")
            seconds[name] = usage.ru_utime + usage.ru_stime
            print(f"{name}: {seconds[name]:.0f} s, {usage.ru_maxrss / 1024:.0f} MB")
    print(f"ratio: {seconds['this'] / seconds['other']:.2f}")


if __name__ == "__main__":
    main()

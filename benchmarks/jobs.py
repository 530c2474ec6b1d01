"""Two jobs beside one: python benchmarks/jobs.py RUNS apply|align ARGUMENTS...

The times are wall-clock and include starting up, so the machine must be otherwise idle.
"""

import hashlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(arguments: list[str], jobs: int) -> tuple[float, float, str]:
    """Wall-clock seconds, CPU seconds and a hash of the output."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        command = ["reorder", *arguments, "--jobs", str(jobs), "-o", str(out)]
        start, cpu = time.perf_counter(), sum(os.times()[2:4])
        subprocess.run(command, check=True)
        wall, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - cpu
        return wall, cpu, hashlib.sha256(out.read_bytes()).hexdigest()


if __name__ == "__main__":
    runs = [[timed(sys.argv[2:], jobs) for jobs in (1, 2)] for _ in range(int(sys.argv[1]))]
    for one, two in runs:
        print(f"1 job {one[0]:.2f} s (CPU {one[1]:.2f}), 2 jobs {two[0]:.2f} s (CPU {two[1]:.2f})")
    ratio = statistics.median(one[0] / two[0] for one, two in runs)
    same = len({each[2] for run in runs for each in run}) == 1
    print(f"median ratio {ratio:.2f}; outputs {'identical' if same else 'DIFFER'}")

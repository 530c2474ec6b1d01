"""Sentences a second of CPU time for each hand-written method, reading included.

Usage: python benchmarks/rule_speed.py TREES [SENTENCES]
"""

import logging
import sys
import time
from itertools import islice

from reorder_plugin import read_sentences, reorder
from reorder_plugin.methods.table import BUILT_IN


def sentences_a_second(name: str, trees: str, count: int | None) -> float:
    start = time.process_time()
    lines = map(str, reorder(name, islice(read_sentences(trees), count)))
    return sum(1 for _ in lines) / (time.process_time() - start)


if __name__ == "__main__":
    logging.disable()  # The German and Dutch rules warn of English trees.
    limit = int(sys.argv[2]) if sys.argv[2:] else None
    speeds = {name: sentences_a_second(name, sys.argv[1], limit) for name in BUILT_IN}
    for name, speed in speeds.items():
        print(f"{name:16}{speed:8,.0f}  {speed / speeds['none']:.2f} of reading alone")

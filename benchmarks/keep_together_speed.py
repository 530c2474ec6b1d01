"""The CPU time of keeping words together, beside that of a model.

python benchmarks/keep_together_speed.py MODEL TEXT

The model's orders are kept and played back, so that its own noise cannot hide so small a cost.
"""

import gc
import sys
import time
from collections.abc import Sequence
from itertools import islice

from reorder_plugin import Sentence, load_reorderer, read_sentences, reorder

model, sentences = load_reorderer(sys.argv[1]), list(islice(read_sentences(sys.argv[2]), 5000))
gc.set_threshold(100_000)  # As `reorder apply` does.


class Replay:
    needs_trees = False

    def __init__(self) -> None:
        self.known: dict[Sentence, list[list[int]]] = {}

    def orders(self, chunk: Sequence[Sentence]) -> list[list[int]]:
        if chunk[0] not in self.known:
            self.known[chunk[0]] = model.orders(chunk)
        return self.known[chunk[0]]


def microseconds(replay: Replay, together: bool) -> float:
    start = time.process_time()
    list(reorder(replay, sentences, keep_together=together))
    return (time.process_time() - start) / len(sentences) * 1e6


for together in False, True:
    replay = Replay()
    first, *later = (microseconds(replay, together) for _ in range(8))
    print(f"keep_together={together}: {first:.0f} µs a sentence, {min(later):.1f} of them outside")

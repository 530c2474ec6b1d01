"""Whether a model orders raw text as it orders the same text prepared for it, and at what cost.

python benchmarks/raw_text.py MODEL TOKENISER RAW TOKENISED [PARSER]

The cost is the CPU time of `reorder apply`, with its start-up: the least of three runs in turn.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from reorder_plugin import load_reorderer, reorder
from reorder_plugin.files.lines import read_lines

name, tokenizer, raw_file, prepared_file, *rest = sys.argv[1:]
parser = rest[0] if rest else None
inputs = [(raw_file, tokenizer), (prepared_file, "none")]

model = load_reorderer(name)
raw, prepared = (list(reorder(model, read_lines(f), parser=parser, tokenize=t)) for f, t in inputs)
same = [
    first.order == second.order
    for first, second in zip(raw, prepared, strict=True)
    if str(first.sentence).lower() == str(second.sentence).lower()
]
print(f"the tokens agree on {len(same):,} of {len(raw):,} lines")
print(f"the orders agree on {sum(same):,} of those ({100 * sum(same) / len(same):.1f}%)")
print(f"the model moves words in {sum(e.order != sorted(e.order) for e in prepared):,} lines")


def cpu_seconds(file: str, tokenize: str) -> float:
    flags = ["--tokenize", tokenize, *(["--parser", parser] if parser else [])]
    start = sum(os.times()[2:4])
    with tempfile.TemporaryDirectory() as folder:
        command = ["apply", name, file, "-o", str(Path(folder, "out")), *flags]
        subprocess.run([sys.executable, "-m", "reorder_plugin", *command], check=True)
    return sum(os.times()[2:4]) - start


runs = [[cpu_seconds(*each) for each in inputs] for _ in range(3)]
slow, fast = map(min, zip(*runs, strict=True))
print(f"raw text takes {slow:.2f} s and tokenised text {fast:.2f} s: {slow / fast:.2f} times")

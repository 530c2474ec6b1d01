"""Time `reorder apply` on one core, from text file to text file, beside a peer.

The text is repeated up to each number of lines. The peer gets the same sentences with their tags
and labels, ready made, in the format of the top-down BTG parser.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Sequence
from itertools import cycle, islice
from pathlib import Path
from statistics import fmean

from reorder_plugin import Sentence, read_sentences
from reorder_plugin.files.atomic import write_lines


def annotated(sentence: Sentence) -> str:
    tree = sentence.required_tree()
    return "\t".join(map(" ".join, (sentence.tokens, tree.tags, tree.labels)))


def measure(name: str, command: Sequence[str], lines: Sequence[str], count: int) -> float:
    """Print and return the CPU seconds, start-up included."""
    with tempfile.TemporaryDirectory() as folder:
        files = {"input": Path(folder, "input"), "output": Path(folder, "output")}
        write_lines(files["input"], islice(cycle(lines), count))
        start = sum(os.times()[2:4])
        subprocess.run([part.format(**files) for part in command], check=True)
        seconds = sum(os.times()[2:4]) - start
        if files["output"].read_bytes().count(b"\n") != count:
            sys.exit("lines were lost")
    print(f"{name} {count:>9,} lines {seconds:7.2f} s {count / seconds:7,.0f} a second", flush=True)
    return seconds


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("trees", help="CoNLL-U or, with --plain, text")
    parser.add_argument("--lines", type=int, nargs="+", default=[1, 5000, 50_000, 500_000])
    parser.add_argument("--peer", help="a command with {input} and {output}, run on the last size")
    parser.add_argument("--plain", action="store_true", help="the peer reads words alone")
    parser.add_argument("--turns", type=int, default=1, help="runs of the peer, each between ours")
    args = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    sentences = list(read_sentences(args.trees))
    ours = [
        sys.executable,
        "-m",
        "reorder_plugin",
        "apply",
        args.model,
        "{input}",
        "-o",
        "{output}",
    ]
    text = list(map(str, sentences))
    *_, first = (measure("ours", ours, text, count) for count in args.lines)
    if args.peer:  # In turns, because a shared machine's speed drifts.
        own, theirs, count = [first], [], args.lines[-1]
        lines = text if args.plain else list(map(annotated, sentences))
        for _ in range(args.turns):
            theirs.append(measure("peer", shlex.split(args.peer), lines, count))
            own.append(measure("ours", ours, text, count))
        print(f"ours is {fmean(theirs) / fmean(own):.2f} times as fast")


if __name__ == "__main__":
    main()

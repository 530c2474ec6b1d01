"""Whether time and memory grow faster than the corpus: a tenth of it beside the whole.

    python benchmarks/large_corpus.py kyoto-en-ja [--config YAML] [--pairs N]

At each size it trains a pointer, and then compares that with the unchanged order in the phrasal
system. Wall time means something only on an idle machine.
"""

import os
import sys
import tempfile
import time
from argparse import ArgumentParser
from itertools import islice
from pathlib import Path

import yaml

from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines


def measured(name: str, *arguments: object) -> None:
    command = [sys.executable, "-m", "reorder_plugin", *map(str, arguments)]
    start, quiet = time.perf_counter(), [(os.POSIX_SPAWN_DUP2, 2, 1)]
    process = os.posix_spawn(sys.executable, command, os.environ, file_actions=quiet)
    _, status, usage = os.wait4(process, 0)
    if status:
        sys.exit(f"failed: {command}")
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    peak = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"{name}: {wall:.0f} s, {cpu:.0f} s of CPU, {peak:.2f} GB", flush=True)


def run(corpus: CorpusFolder, pairs: int, step: int, config: str, work: Path) -> None:
    """On every `step`th of the first training pairs."""
    folder = work / f"part-{corpus.source}-{corpus.target}"
    folder.mkdir()
    for side in corpus.source, corpus.target:
        lines = islice(read_lines(corpus.file("train", side)), 0, pairs, step)
        write_lines(folder / f"train.{side}", lines)
        for split in "dev", "test":
            write_lines(folder / f"{split}.{side}", read_lines(corpus.file(split, side)))
    flags = ["--config", config, "-o", work / "model"]
    for flag, side in ("src", corpus.source), ("tgt", corpus.target):
        flags += [f"--{flag}", folder / f"train.{side}", f"--dev-{flag}", folder / f"dev.{side}"]
    size = f"{len(range(0, pairs, step)):,} pairs"
    measured(f"train pointer, {size}", "train", "pointer", *flags)
    experiment = {
        "corpus": {"folder": str(folder)},
        "reorderers": [{"name": "pointer", "method": str(work / "model")}],
        "ceiling": False,
        "seeds": [1],
        "phrasal": {"aligner": "hmm", "other_distortion_limits": []},
    }
    write_lines(work / "experiment.yaml", [yaml.safe_dump(experiment)])
    measured(f"compare, {size}", "compare", work / "experiment.yaml", "-o", work / "comparison")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("corpus")
    parser.add_argument("--config", default="fast", help="of the pointer")
    parser.add_argument("--pairs", type=int, help="only this many count as the whole")
    args = parser.parse_args()
    corpus = CorpusFolder.find(args.corpus)
    pairs = sum(1 for _ in islice(read_lines(corpus.file("train", corpus.source)), args.pairs))
    for step in 10, 1:
        with tempfile.TemporaryDirectory() as work:
            run(corpus, pairs, step, args.config, Path(work))


if __name__ == "__main__":
    main()

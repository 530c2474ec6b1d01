"""Whether time and memory grow faster than the corpus: the whole of it beside a tenth.

    python benchmarks/large_corpus.py kyoto-en-ja OUTPUT [--other OLD/bin/reorder] [--pairs N]

At each size it trains a pointer, and then compares that with the unchanged order in the phrasal
system. Another version trains on the whole corpus too. The models stay in OUTPUT, to be scored.
What is done there is not done again. Wall time means something only on an idle machine.
"""

import os
import shutil
import sys
import time
from argparse import ArgumentParser
from itertools import islice
from pathlib import Path

import yaml

from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines

THIS = sys.executable, "-m", "reorder_plugin"


def measured(name: str, output: Path, *arguments: object) -> None:
    if not (figures := output.with_suffix(".txt")).exists():
        write_lines(figures, [_figures_of([*map(str, arguments), "-o", str(output)], output)])
    print(f"{name}: {next(read_lines(figures))}", flush=True)


def _figures_of(command: list[str], output: Path) -> str:
    for begun in output.parent.glob(f"{output.name}*/"):  # Resuming would hide some of the time.
        shutil.rmtree(begun)
    start, quiet = time.perf_counter(), [(os.POSIX_SPAWN_DUP2, 2, 1)]
    process = os.posix_spawnp(command[0], command, os.environ, file_actions=quiet)
    _, status, usage = os.wait4(process, 0)
    if status:
        sys.exit(f"failed: {command}")
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    peak = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    return f"{wall:.0f} s, {cpu:.0f} s of CPU, {peak:.2f} GB"


def run(corpus: CorpusFolder, chosen: range, work: Path, other: str | None) -> None:
    folder = work / f"part-{corpus.source}-{corpus.target}"
    for side in corpus.source, corpus.target:
        lines = islice(read_lines(corpus.file("train", side)), 0, chosen.stop, chosen.step)
        write_lines(folder / f"train.{side}", lines)
        for split in "dev", "test":
            write_lines(folder / f"{split}.{side}", read_lines(corpus.file(split, side)))
    train, size = list[object](["train", "pointer", "--device=cpu"]), f"{len(chosen):,} pairs"
    for flag, side in ("src", corpus.source), ("tgt", corpus.target):
        train += [f"--{flag}", folder / f"train.{side}", f"--dev-{flag}", folder / f"dev.{side}"]
    if other:
        measured(f"the other's train pointer, {size}", work / "other", other, *train)
    measured(f"train pointer, {size}", work / "model", *THIS, *train)
    experiment = {
        "corpus": {"folder": str(folder)},
        "reorderers": [{"name": "pointer", "method": str(work / "model")}],
        "ceiling": False,
        "seeds": [1],
        "phrasal": {"other_distortion_limits": []},
    }
    write_lines(work / "experiment.yaml", [yaml.safe_dump(experiment)])
    measured(f"compare, {size}", work / "comparison", *THIS, "compare", work / "experiment.yaml")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("corpus")
    parser.add_argument("output", type=Path)
    parser.add_argument("--other", help="the program of another version")
    parser.add_argument("--pairs", type=int, help="only this many count as the whole")
    args = parser.parse_args()
    corpus, output = CorpusFolder.find(args.corpus), args.output.resolve()
    pairs = sum(1 for _ in islice(read_lines(corpus.file("train", corpus.source)), args.pairs))
    run(corpus, range(pairs), output / f"all-of-{pairs}", args.other)
    run(corpus, range(0, pairs, 10), output / f"tenth-of-{pairs}", None)


if __name__ == "__main__":
    main()

"""BLEU, CPU time and memory of `reorder phrasal translate` and of Moses, on the same model.

    python benchmarks/phrasal_moses.py SYSTEM INPUT REFERENCE --moses PATH

SYSTEM is phrasal or hierarchical, and has no reorderer of its own. Moses gets its weights, and its
exported tables, filtered to INPUT. Times are of whole processes, the least of `--repeats`. Loading
is the time for an empty input.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import sacrebleu

from reorder_plugin.files.lines import read_lines
from reorder_plugin.formats.moses import escape_token
from reorder_plugin.systems.export import export_moses
from reorder_plugin.systems.system import PhrasalSystem

CUBE_PRUNING = "-cube-pruning-pop-limit 100 -s 100"
# A child starts with the peak memory of its parent, so a small process stands between.
LAUNCHER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, file=sys.stderr)"""


def run(command: list[str], text: str, folder: Path) -> tuple[float, float, list[str]]:
    """CPU seconds, megabytes and the output."""
    done = subprocess.run(
        [sys.executable, "-c", LAUNCHER, *command],
        input=text,
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    seconds, megabytes = map(float, done.stderr.split())
    return seconds, megabytes, done.stdout.split("\n")[:-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("system", "input", "reference"):
        parser.add_argument(name, type=lambda path: Path(path).resolve())
    parser.add_argument("--moses", required=True, help="the decoder's command, with a full path")
    parser.add_argument("--moses-search", default=CUBE_PRUNING)
    parser.add_argument("--second", default="--beam 20 --pop-limit 200", help="our other search")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    lines, references = list(read_lines(arguments.input)), list(read_lines(arguments.reference))
    system, text = PhrasalSystem.load(arguments.system), "".join(f"{line}\n" for line in lines)
    escaped = "".join(" ".join(map(escape_token, line.split())) + "\n" for line in lines)
    stacks = "" if system.decoder.is_hierarchical else "-search-algorithm 1"
    moses = shlex.split(f"{arguments.moses} -f moses.ini -v 0 {stacks} {arguments.moses_search}")
    ours = [sys.executable, "-m", "reorder_plugin", "phrasal", "translate", str(arguments.system)]
    with tempfile.TemporaryDirectory() as name:
        export_moses(system, folder := Path(name, "moses"), only_for=lines)
        for label, command, given in [
            ("Moses", moses, escaped),
            ("reorder", ours, text),
            (f"reorder {arguments.second}", [*ours, *arguments.second.split()], text),
        ]:
            repeats = range(arguments.repeats)
            seconds, megabytes, output = min(run(command, given, folder) for _ in repeats)
            loading = min(run(command, "", folder)[0] for _ in repeats)
            bleu = sacrebleu.corpus_bleu(output, [references], tokenize="none", force=True).score
            print(
                f"{label}: BLEU {bleu:.2f}, {seconds:.2f} s, of which loading {loading:.2f} s,"
                f" {megabytes:.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()

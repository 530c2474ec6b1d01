"""`reorder translate` beside `fairseq-interactive`, on one checkpoint: agreement, BLEU, CPU time.

    python benchmarks/serving.py CHECKPOINT DATA SOURCE REFERENCE [--beams 1 5]

Both run on one thread. Start-up is timed on one line, and shown apart.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import sacrebleu

from reorder_plugin import user_dir
from reorder_plugin.files.lines import read_lines


def timed(command: list[str], lines: list[str]) -> tuple[list[str], float]:
    before, text = resource.getrusage(resource.RUSAGE_CHILDREN), "\n".join(lines) + "\n"
    one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
    output = subprocess.check_output(
        [sys.executable, "-m", *command], input=text, text=True, env=one_thread
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output.split("\n")[:-1], sum(after[:2]) - sum(before[:2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in "checkpoint", "data", "source", "reference":
        parser.add_argument(name)
    parser.add_argument("--beams", type=int, nargs="+", default=[1, 5])
    parser.add_argument("--lines", type=int, help="only the first so many")
    args = parser.parse_args()
    lines, references = (
        list(read_lines(each))[: args.lines] for each in (args.source, args.reference)
    )
    with tempfile.TemporaryDirectory() as temporary:
        served = Path(temporary, "served")
        timed(
            ["reorder_plugin", "export", args.checkpoint, "--data", args.data, "-o", str(served)],
            [],
        )
        theirs = ["fairseq_cli.interactive", args.data, f"--user-dir={user_dir()}", "--cpu"]
        theirs += f"--path={args.checkpoint}", "--buffer-size=1000", "--max-tokens=1024"
        theirs += ["--post-process=sentencepiece"] * (served / "sentencepiece.model").exists()
        ours = ["reorder_plugin", "translate", str(served), "--device=cpu", "--no-detokenize"]
        commands = {"fairseq-interactive": theirs, "reorder translate": ours}
        start_up = {name: timed(command, lines[:1])[1] for name, command in commands.items()}
        for beam in args.beams:
            found = []
            for name, command in commands.items():
                output, seconds = timed([*command, f"--beam={beam}"], lines)
                if command is theirs:
                    output = [line.split("\t")[2] for line in output if line.startswith("D-")]
                found.append([line.split() for line in output])
                bleu = sacrebleu.corpus_bleu(
                    output, [references], force=True, tokenize="none"
                ).score
                times = f"{start_up[name]:.1f} s to start and {seconds - start_up[name]:.1f} s more"
                print(f"beam {beam}, {name}: BLEU {bleu:.2f}, {times}", flush=True)
            same = sum(one == other for one, other in zip(*found, strict=True))
            print(f"beam {beam}: {same} of {len(lines)} lines are the same", flush=True)


if __name__ == "__main__":
    main()

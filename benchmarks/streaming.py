"""Peak memory and CPU time at two sizes: python benchmarks/streaming.py [COMMAND...]

The commands are apply, score and hook. The lines are synthetic and short, each with a word of its
own, and the reorderer is `none`, so that what is measured is the reading and the writing.
"""

import os
import sys
import tempfile

SIZES = 500_000, 5_000_000
LINES = {
    "train.en": "the word{} .",
    "train.ja": "語{} 。",
    "orders": "1 0 2",
    "links": "1-0 2-1",
}
# The hook's own step. fairseq's binariser, which follows, keeps an index entry for each line.
HOOK = """
from reorder_plugin.methods.preordering import Preordering
from reorder_plugin.fairseq_ext.staging import Languages, Preprocessor, Split
from reorder_plugin.fairseq_ext.staging import stage_alignment, stage_text
split = Split("train", "staged", None)
stage_text(split, Languages("en", "ja"), Preprocessor(Preordering("none")))
stage_alignment(split, "links", "staged.align")
"""
COMMANDS = {
    "apply": ["-m", "reorder_plugin", "apply", "none", "train.en", "-o", "out"],
    "score": ["-m", "reorder_plugin", "score", "--order", "orders", "--align", "links"],
    "hook": ["-c", HOOK],
}


def write_corpus(size: int) -> None:
    for name, line in LINES.items():
        with open(name, "w", encoding="utf-8") as stream:
            stream.writelines(map(f"{line}\n".format, range(size)))


def measured(arguments: list[str]) -> tuple[float, float]:
    """Peak resident megabytes, and CPU seconds."""
    process = os.posix_spawn(sys.executable, [sys.executable, *arguments], os.environ)
    _, status, usage = os.wait4(process, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    found: dict[str, list[tuple[float, float]]] = {name: [] for name in sys.argv[1:] or COMMANDS}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for size in SIZES:
            write_corpus(size)
            for name, results in found.items():
                results.append(measured(COMMANDS[name]))
    for name, (small, large) in found.items():
        print(
            f"{name}: {small[0]:.1f} to {large[0]:.1f} MB ({large[0] / small[0] - 1:+.1%}), "
            f"{small[1]:.1f} to {large[1]:.1f} s of CPU ({large[1] / small[1]:.1f} times)"
        )

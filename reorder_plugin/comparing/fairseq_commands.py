"""Running fairseq's own commands with the plugin, as a user would."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from reorder_plugin.core.errors import ReorderError
from reorder_plugin.core.user_dir import user_dir
from reorder_plugin.corpora.folder import SPLITS, CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines

DATA, CHECKPOINT = "data-bin", "checkpoints/checkpoint_last.pt"
_SUBSETS = {"train": "train", "dev": "valid", "test": "test"}
# glibc would hand each large tensor back to the system, and have its pages cleared for the next.
_KEEP_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(1 << 31)}


def preprocess(
    folder: Path, corpus: CorpusFolder, *flags: str, sides: Sequence[Mapping[str, Path]] = ()
) -> None:
    """`sides` has each split's source file and each one's target, in place of the corpus's own."""
    files = {
        f"{split}.{language}": sides[side][split] if sides else corpus.file(split, language)
        for split in SPLITS
        for side, language in enumerate((corpus.source, corpus.target))
    }
    text = corpus.path
    if any(file != text / name for name, file in files.items()):  # fairseq takes only a prefix.
        text = folder.resolve() / "text"
        for name, file in files.items():
            write_lines(text / name, read_lines(file))
    prefixes = [f"--{flag}pref={text / split}" for split, flag in _SUBSETS.items()]
    _run(folder, "preprocess", f"-s={corpus.source}", f"-t={corpus.target}", *prefixes, *flags)


def train(folder: Path, updates: int, *flags: str) -> None:
    """It resumes from the folder's last checkpoint."""
    _run(folder, "train", DATA, *schedule(updates), *flags)


def schedule(updates: int) -> list[str]:
    """Adam, with a rate that falls to zero."""
    return f"""
        --optimizer=adam --adam-betas=(0.9,0.98) --clip-norm=1 --lr-scheduler=polynomial_decay
        --warmup-updates={min(300, updates // 8)}
        --max-update={updates} --total-num-update={updates}
        --encoder-normalize-before --decoder-normalize-before --share-decoder-input-output-embed
        --skip-invalid-size-inputs-valid-test --disable-validation --no-epoch-checkpoints
        --save-interval-updates=500 --keep-interval-updates=1
        --distributed-world-size=1 --num-workers=0 --required-batch-size-multiple=1
    """.split()


def generate(folder: Path, *flags: str, split: str = "test") -> list[str]:
    """The translations of a split, in its order."""
    subset = _SUBSETS[split]
    usual = f"--gen-subset={subset} --results-path=. --max-len-a=2 --max-len-b=10 --max-tokens=2000"
    _run(folder, "generate", DATA, f"--path={CHECKPOINT}", *usual.split(), *flags)
    lines = read_lines(folder / f"generate-{subset}.txt")
    rows = (line.split("\t") for line in lines if line[:2] == "D-")
    return [text for _, text in sorted((int(name[2:]), text) for name, _, text in rows)]


def _run(folder: Path, command: str, *arguments: str) -> None:
    plugin = ["--user-dir", user_dir(), "--task", "preordered_translation"]
    program = [sys.executable, "-m", f"fairseq_cli.{command}", *plugin, *arguments]
    log = folder / f"fairseq-{command}.log"
    with open(log, "wb") as stream:
        status = subprocess.call(
            program, cwd=folder, stdout=stream, stderr=stream, env=_KEEP_MEMORY | os.environ
        )
    if status:
        last_line = log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
        raise ReorderError(f"fairseq-{command} failed with status {status}: {last_line}")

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


def train(folder: Path, *flags: str) -> None:
    """It resumes from the folder's last checkpoint."""
    _run(folder, "train", DATA, *flags)


def generate(folder: Path, checkpoint: str, split: str, *flags: str) -> list[str]:
    """The translations of a split, in its order."""
    subset = _SUBSETS[split]
    usual = f"--gen-subset={subset}", "--results-path=.", "--max-tokens=2000"
    _run(folder, "generate", DATA, f"--path={checkpoint}", *usual, *flags)
    lines = read_lines(folder / f"generate-{subset}.txt")
    rows = (line.split("\t") for line in lines if line[:2] == "D-")
    return [text for _, text in sorted((int(name[2:]), text) for name, _, text in rows)]


def _run(folder: Path, command: str, *arguments: str) -> None:
    plugin = ["--user-dir", user_dir(), "--task", "preordered_translation"]
    program = [sys.executable, "-m", f"fairseq_cli.{command}", *plugin, *arguments]
    log = folder / f"fairseq-{command}.log"
    with open(log, "ab") as stream:
        status = subprocess.call(
            program, cwd=folder, stdout=stream, stderr=stream, env=_KEEP_MEMORY | os.environ
        )
    if status:
        last_line = log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
        raise ReorderError(f"fairseq-{command} failed with status {status}: {last_line}")

"""Running fairseq's own commands with the plugin, as a user would."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from reorder_plugin.comparing.fairseq_process import FairseqProcess
from reorder_plugin.core.errors import ReorderError
from reorder_plugin.core.user_dir import user_dir
from reorder_plugin.corpora.folder import SPLITS, CorpusFolder
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines

DATA, CHECKPOINT = "data-bin", "checkpoints/checkpoint_last.pt"
_SUBSETS = {"train": "train", "dev": "valid", "test": "test"}
_LEAST_BATCH = 2000  # Tokens that are translated at once.
_PROCESS: ContextVar[FairseqProcess | None] = ContextVar("process", default=None)


@contextmanager
def in_one_process() -> Iterator[FairseqProcess]:
    """The commands inside share it. Outside, each has its own."""
    if shared := _PROCESS.get():
        yield shared
        return
    token = _PROCESS.set(process := FairseqProcess())
    try:
        yield process
        process.close()
    finally:
        process.close(at_once=True)
        _PROCESS.reset(token)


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


def generate(
    folder: Path, checkpoint: str, split: str, *flags: str, max_tokens: int = 0
) -> list[str]:
    """The translations of a split, in its order.

    `max_tokens` is the training's batch. A GPU idles on small ones, so a large one is kept.
    """
    subset, batch = _SUBSETS[split], max(max_tokens, _LEAST_BATCH)
    usual = f"--gen-subset={subset}", "--results-path=.", f"--max-tokens={batch}"
    alone = "--num-workers=0"  # The next command would wait five seconds for a worker to end.
    _run(folder, "generate", DATA, f"--path={checkpoint}", *usual, alone, *flags)
    lines = read_lines(folder / f"generate-{subset}.txt")
    rows = (line.split("\t") for line in lines if line[:2] == "D-")
    return [text for _, text in sorted((int(name[2:]), text) for name, _, text in rows)]


def _run(folder: Path, command: str, *arguments: str) -> None:
    plugin = ["--user-dir", user_dir(), "--task", "preordered_translation"]
    log = folder / f"fairseq-{command}.log"
    with in_one_process() as process:
        status = process.run(command, [*plugin, *arguments], folder, log)
    if status:
        last_line = log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
        raise ReorderError(f"fairseq-{command} failed with status {status}: {last_line}")

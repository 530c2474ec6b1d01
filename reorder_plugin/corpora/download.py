"""Building a public corpus from its sources."""

import hashlib
import logging
from contextlib import ExitStack
from pathlib import Path
from zipfile import BadZipFile

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.settings import suggestion
from reorder_plugin.corpora.catalogue import CORPORA
from reorder_plugin.corpora.folder import RAW
from reorder_plugin.corpora.recipes import Texts
from reorder_plugin.corpora.repository import snapshot_of
from reorder_plugin.files.atomic import atomic_folder, write_lines
from reorder_plugin.files.lines import File

logger = logging.getLogger(__name__)

_CREDIT_NAME = "SOURCE.txt"
_CHANGED = "Check for a mirror or proxy that changes files, and for another version of a tokeniser."


@checks_types
def download_corpus(name: str, folder: File, *, server: str | None = None) -> None:
    """Build a tokenised corpus from its pinned sources. Unless its SHA-256 is right, write nothing.

    Args:
        name: One that `reorder data list` shows.
        folder: It gets files such as `train.en`, and `test.raw.ja` where the source is raw text.
        server: A mirror of raw.githubusercontent.com. By default, git reads the sources.

    >>> download_corpus("pydocs-en-ko", "pydocs-en-ko")  # doctest: +SKIP
    """
    if name not in CORPORA:
        raise UsageError(f"unknown corpus '{name}'", suggestion(name, CORPORA))
    recipe = CORPORA[name]
    places = [f"{each.name}/{each.commit}" for each in recipe.sources]

    def is_earlier_download(existing: Path) -> bool:
        file = existing / _CREDIT_NAME
        return file.is_file() and recipe.terms.encode() in file.read_bytes()

    with atomic_folder(folder, is_earlier_download) as draft, ExitStack() as stack:
        snapshots = [stack.enter_context(snapshot_of(each, server)) for each in recipe.sources]
        try:
            texts = recipe.build(*snapshots)
        except (ValueError, LookupError, OSError, EOFError, BadZipFile) as error:
            cause = f"a source of {name} is damaged, so its SHA-256 cannot be right ({error})"
            raise DataError(cause, _CHANGED) from error
        if digest(texts) != recipe.sha256:
            raise DataError(f"the text of {name} does not have the expected SHA-256", _CHANGED)
        for file, lines in texts.items():
            write_lines(draft / file, lines)
        write_lines(draft / _CREDIT_NAME, [recipe.terms, *places])
    logger.info("source and terms: %s", recipe.terms)


def digest(texts: Texts) -> str:
    """Of the tokenised files and links, one after the other in the order of their names."""
    whole = hashlib.sha256()
    for name in sorted(name for name in texts if f".{RAW}." not in name):
        whole.update("".join(f"{line}\n" for line in texts[name]).encode())
    return whole.hexdigest()

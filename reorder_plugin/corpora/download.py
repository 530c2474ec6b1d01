"""Downloading a public corpus."""

import hashlib
import logging
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from sacremoses import MosesTokenizer

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.settings import suggestion
from reorder_plugin.corpora.catalogue import CORPORA, SERVER
from reorder_plugin.files.atomic import atomic_folder, write_lines
from reorder_plugin.files.lines import File, read_lines

logger = logging.getLogger(__name__)

_CREDIT_NAME = "SOURCE.txt"
_MAX_BYTES = 1 << 27
_TIMEOUT_SECONDS = 60


def download_corpus(name: str, folder: File, *, server: str = SERVER) -> None:
    """Write tokenised train, dev and test files, or nothing if any of them fails its hash."""
    if name not in CORPORA:
        raise UsageError(f"unknown corpus '{name}'", suggestion(name, CORPORA))
    corpus = CORPORA[name]
    credit = f"{corpus.credit}\n{corpus.folder}\n".encode()

    def is_earlier_download(existing: Path) -> bool:
        return (existing / _CREDIT_NAME).is_file() and (
            existing / _CREDIT_NAME
        ).read_bytes() == credit

    with atomic_folder(folder, is_earlier_download) as draft:
        for local, remote in corpus.files.items():
            logger.info("downloading %s", local)
            url = f"{server.rstrip('/')}/{corpus.folder}/{remote.name}"
            (draft / local).write_bytes(_fetch(url, remote.sha256))
            if not corpus.tokenized:
                _tokenize(draft / local, language=local.partition(".")[2])
        (draft / _CREDIT_NAME).write_bytes(credit)
    logger.info("source and terms: %s", corpus.credit)


def _fetch(url: str, sha256: str) -> bytes:
    try:
        with urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            content: bytes = response.read(_MAX_BYTES)
    except (OSError, HTTPException, ValueError) as error:
        raise DataError(f"the download failed ({error})", "Check the network.", url) from error
    if hashlib.sha256(content).hexdigest() != sha256:
        remedy = "Try again, and check for a proxy that changes files."
        raise DataError("the download does not have the expected SHA-256", remedy, url)
    return content


def _tokenize(file: Path, language: str) -> None:
    tokenizer = MosesTokenizer(language)
    write_lines(
        file, (" ".join(tokenizer.tokenize(line, escape=False)) for line in read_lines(file))
    )

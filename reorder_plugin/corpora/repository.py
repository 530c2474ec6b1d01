"""Reading the files of a GitHub repository at a pinned commit."""

import gzip
import logging
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from reorder_plugin.core.errors import DataError, UsageError

logger = logging.getLogger(__name__)

SERVER = "https://raw.githubusercontent.com"
_MAX_BYTES = 1 << 27
_TIMEOUT_SECONDS = 60
# A mirror on disk serves single files only if it is told to.
_LOCAL_SERVICE = (
    "git -c uploadpack.allowFilter=true -c uploadpack.allowAnySHA1InWant=true upload-pack"
)
_MIRROR = "Check the network, or name a mirror with git's url.<base>.insteadOf."


@dataclass(frozen=True)
class Repository:
    name: str
    commit: str

    @property
    def url(self) -> str:
        return f"https://github.com/{self.name}"


class Snapshot:
    """The files of one commit."""

    def content(self, path: str) -> bytes:
        raise NotImplementedError

    def contents(self, wanted: Callable[[str], bool]) -> Iterator[tuple[str, bytes]]:
        """Each file whose path is wanted, in git's order."""
        raise UsageError("only git can list the files of this corpus", "Use git, and no --server.")

    def lines(self, path: str) -> list[str]:
        content = self.content(path)
        return split_lines(gzip.decompress(content) if path.endswith(".gz") else content)

    def pairs(self, pattern: str, source: str, target: str) -> list[tuple[str, str]]:
        """Of two files, whose paths have these in place of `{}`."""
        return list(zip(*(self.lines(pattern.format(s)) for s in (source, target)), strict=True))


def split_lines(content: bytes, encoding: str = "utf-8") -> list[str]:
    return content.decode(encoding).removesuffix("\n").split("\n")


@contextmanager
def snapshot_of(repository: Repository, server: str | None) -> Iterator[Snapshot]:
    """Through git, unless that is missing or a `server` of single files is named."""
    logger.info("reading %s at %.10s", repository.name, repository.commit)
    if server or not shutil.which("git"):
        yield _Served(f"{(server or SERVER).rstrip('/')}/{repository.name}/{repository.commit}")
        return
    with tempfile.TemporaryDirectory(prefix="reorder-corpus-") as folder:
        yield _Fetched(repository, folder)


class _Served(Snapshot):
    def __init__(self, base: str) -> None:
        self._base = base

    def content(self, path: str) -> bytes:
        url = f"{self._base}/{path}"
        try:
            with urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
                return bytes(response.read(_MAX_BYTES))
        except (OSError, HTTPException, ValueError) as error:
            raise DataError(f"the download failed ({error})", "Check the network.", url) from error


class _Fetched(Snapshot):
    """The commit's folders come first, and a file only when it is read: some sources are huge."""

    def __init__(self, repository: Repository, folder: str) -> None:
        self._url, self._folder = repository.url, folder
        self._git("init", "--bare", "--quiet")
        self._git("remote", "add", "origin", self._url)
        resolved = self._git("remote", "get-url", "origin").decode().strip()
        if resolved.startswith("file://") or Path(resolved).is_absolute():
            self._git("config", "remote.origin.uploadpack", _LOCAL_SERVICE)
        try:
            self._fetch([repository.commit], "--depth=1")
        except DataError:  # Some mirrors serve only whole branches.
            self._git("fetch", "--quiet", "origin")
        listed = self._git("ls-tree", "-r", "-z", repository.commit).decode().split("\0")[:-1]
        rows = (entry.split("\t", 1) for entry in listed)
        self._blobs = {path: about.split()[2] for about, path in rows}

    def content(self, path: str) -> bytes:
        if path not in self._blobs:
            raise DataError(f"there is no file {path}", _MIRROR, self._url)
        return next(self.contents(path.__eq__))[1]

    def contents(self, wanted: Callable[[str], bool]) -> Iterator[tuple[str, bytes]]:
        blobs = {path: blob for path, blob in self._blobs.items() if wanted(path)}
        self._fetch(list(blobs.values()))
        found, start = self._git("cat-file", "--batch", given=list(blobs.values())), 0
        for path in blobs:
            end = found.index(b"\n", start) + 1
            start = end + int(found[start:end].split()[2]) + 1
            yield path, found[end : start - 1]

    def _fetch(self, objects: Sequence[str], *flags: str) -> None:
        # As git fetches what a partial clone lacks. Having a commit does not mean having its files.
        fetch = "-c fetch.negotiationAlgorithm=noop fetch --quiet --no-tags --filter=blob:none"
        self._git(*fetch.split(), *flags, "--stdin", "origin", given=objects)

    def _git(self, *arguments: str, given: Sequence[str] = ()) -> bytes:
        done = subprocess.run(
            ["git", f"--git-dir={self._folder}", "-c", "gc.auto=0", *arguments],
            input="".join(f"{line}\n" for line in given).encode(),
            capture_output=True,
            env=os.environ | {"GIT_TERMINAL_PROMPT": "0"},
            check=False,
        )
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise DataError(f"git cannot read it ({said})", _MIRROR, self._url)
        return done.stdout

"""One process for many of fairseq's commands.

Importing fairseq and setting up CUDA can take as long as a GPU trains between two checks on dev.
`multiprocessing` would run the user's script again in the child, so this uses pipes.
"""

import json
import logging
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

# glibc would hand each large tensor back to the system, and have its pages cleared for the next.
_KEEP_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(1 << 31)}


class FairseqProcess:
    """It starts with the first command, and anew after one that failed."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def run(self, command: str, arguments: Sequence[str], folder: Path, log: Path) -> int:
        """The exit status. All that the command prints is added to `log`."""
        if self._child is None:
            with open(log, "ab") as stream:
                self._child = subprocess.Popen(
                    [sys.executable, "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=stream,
                    cwd=folder,
                    env=_KEEP_MEMORY | os.environ,
                )
        assert self._child.stdin and self._child.stdout
        request = [command, arguments, str(folder.resolve()), str(log.resolve())]
        with suppress(BrokenPipeError):  # The status tells more.
            self._child.stdin.write(json.dumps(request).encode() + b"\n")
            self._child.stdin.flush()
        return 0 if self._child.stdout.readline() else self.close()

    def close(self, at_once: bool = False) -> int:
        child, self._child = self._child, None
        if child is None:
            return 0
        if at_once:
            child.kill()
        child.communicate()
        return child.returncode


def _serve() -> None:
    """An error ends the process, as it would end the command's own."""
    done = os.dup(1)
    # Otherwise fairseq-generate would log to its output, which it closes.
    logging.basicConfig(level=logging.INFO, format="%(asctime)s | %(name)s | %(message)s")
    for line in sys.stdin.buffer:
        command, arguments, folder, log = json.loads(line)
        with open(log, "ab") as stream:
            for descriptor in 1, 2:
                os.dup2(stream.fileno(), descriptor)
        os.chdir(folder)
        sys.argv = [f"fairseq-{command}", *arguments]
        import_module(f"fairseq_cli.{command}").cli_main()
        sys.stdout.flush()
        os.write(done, b"\n")


if __name__ == "__main__":
    _serve()

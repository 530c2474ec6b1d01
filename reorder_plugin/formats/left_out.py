"""What a reader leaves out of a file, counted for one warning."""

from collections import Counter

from reorder_plugin.files.lines import File, warn_once


class LeftOut:
    def __init__(self, file: File) -> None:
        self._file = file
        self._counts = Counter[str]()
        self._first: dict[str, str] = {}

    def add(self, what: str, line: int, count: int = 1, within: str = "") -> None:
        """`what` has `(s)` where its plural ends. `within` helps if the file is one long line."""
        if count:
            self._counts[what] += count
            self._first.setdefault(what, f"line {line}" + (within and f", {within}"))

    def warn(self) -> None:
        parts = [
            f"{count:,} {what.replace('(s)', 's' * (count > 1))}"
            f" ({'the first on ' * (count > 1)}{self._first[what]})"
            for what, count in self._counts.items()
        ]
        if parts:
            warn_once(self._file, f"no text was read from {'; '.join(parts)}.")

"""How each public corpus is made from its sources.

A recipe's result is pinned by its hash, down to each regular expression and random seed. So the
recipes tokenise by themselves, and do not follow improvements to `reorder_plugin.text`.
"""

from collections.abc import Iterable, Mapping, Sequence

Pair = tuple[str, str]
Texts = dict[str, Sequence[str]]
"""The lines of each file, by its name."""


def as_files(splits: Mapping[str, Sequence[Sequence[str]]], endings: Iterable[str]) -> Texts:
    """A file for each column of each split's rows."""
    return {
        f"{split}.{ending}": [row[column] for row in rows]
        for column, ending in enumerate(endings)
        for split, rows in splits.items()
    }

"""Keeping each raw line with its indices, because the reorderer must see unknown words too."""

from functools import partial
from typing import Any

from fairseq.data import Dictionary
from torch import Tensor


def keep_spellings(dictionary: Dictionary) -> None:
    dictionary.encode_line = partial(_encode_line, dictionary)


def spelling(dictionary: Dictionary, indices: Tensor) -> str:
    return getattr(indices, "spelling", None) or dictionary.string(indices)


def _encode_line(dictionary: Dictionary, line: str, *arguments: Any, **keywords: Any) -> Tensor:
    indices = type(dictionary).encode_line(dictionary, line, *arguments, **keywords)
    # Other lines are references, if the target shares this dictionary, and must stay as they are.
    if keywords.get("add_if_not_exist") is False:
        indices = indices.long()  # The caller's own conversion would make a new tensor.
        indices.spelling = line
    return indices

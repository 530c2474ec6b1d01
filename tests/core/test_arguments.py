from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reorder_plugin as rp
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.files.lines import File


@checks_types
def call(lines: Iterable[str] = (), sizes: Sequence[int] = (), file: File = "", fast: bool = False):
    return list(lines)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"file": 3}, "file cannot be of type int. Give a string or a path."),
        ({"file": None}, "file cannot be None."),
        ({"fast": "no"}, "Give True or False."),
        ({"sizes": [1, 2.5]}, "sizes[1] cannot be of type float. Give a whole number."),
        ({"lines": "a b"}, "Put a single one in a list."),
        ({"lines": iter(["a", ["b"]])}, "lines[1] cannot be of type list."),
        ({"lines": pd.Series(["a", float("nan")])}, "lines[1] cannot be of type float."),
    ],
)
def test_a_wrong_type_is_named_with_the_right_one(arguments, message):
    with pytest.raises(rp.ReorderError) as error:
        call(**arguments)
    assert message in str(error.value)


def test_what_behaves_like_the_right_type_passes():
    lines = (line for line in "ab")
    assert call(lines, np.arange(3), Path("file"), np.bool_(True)) == ["a", "b"]
    assert call(np.array(["a"]), range(2), fast=1) == ["a"]

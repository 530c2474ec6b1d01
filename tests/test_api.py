import numpy as np
import pytest

import reorder_plugin as rp
from reorder_plugin.applying import processes

BY_PROCESS = """
import os

class ByProcess:
    needs_trees = False

    def __init__(self):
        self.maker = os.getpid()

    def orders(self, sentences):
        return [[0, 1] if os.getpid() == self.maker else [1, 0]]
"""


class Returning:
    needs_trees = False

    def __init__(self, orders):
        self.orders = orders


def test_each_public_name_is_there():
    assert [getattr(rp, name).__name__ for name in rp.__all__] == rp.__all__
    assert not hasattr(rp, "train")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (Returning, "Pass an object"),
        (object(), "needs_trees"),
        (Returning(lambda _: []), "0 orders for 1 sentences"),
        (Returning(lambda _: None), "lists of indices"),
        (Returning(lambda _: [["b", "a"]]), "lists of indices"),
        (Returning(lambda _: [[1.0, 0.0]]), "lists of indices"),
    ],
)
def test_a_mistake_in_a_users_reorderer_is_named(given, message):
    with pytest.raises(rp.ReorderError, match=message):
        list(rp.reorder(given, ["a b"]))


@pytest.mark.parametrize("order", [(1, 0), range(1, -1, -1), np.array([1, 0])])
def test_an_order_may_be_any_sequence_of_integers(order, write, tmp_path):
    rp.reorder_file(
        Returning(lambda _: [order]), write("in", "a b"), tmp_path / "o", output="jsonl"
    )
    assert '"order": [1, 0]' in (tmp_path / "o").read_text()


@pytest.mark.parametrize("known_to_workers", [True, False])
def test_jobs_take_an_object(known_to_workers, write, tmp_path, monkeypatch):
    module = write("by_process.py", BY_PROCESS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(processes, "_may_fork", lambda: False)
    reorderer = __import__("by_process").ByProcess()
    if not known_to_workers:
        module.unlink()
    rp.reorder_file(reorderer, write("in", "a b\n"), tmp_path / "out", jobs=2)
    assert (tmp_path / "out").read_text() == ("b a\n" if known_to_workers else "a b\n")


def test_jobs_take_an_object_that_cannot_be_pickled(write, tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "_may_fork", lambda: False)
    rp.reorder_file(Returning(lambda _: [[1, 0]]), write("in", "a b\n"), tmp_path / "out", jobs=2)
    assert (tmp_path / "out").read_text() == "b a\n"

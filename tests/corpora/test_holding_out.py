import pytest

from reorder_plugin.core.errors import DataError
from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.corpora.holding_out import hold_out, resplit
from reorder_plugin.files.atomic import write_lines


@pytest.fixture
def split(tmp_path):
    """Each source stands twice in training, once in capitals, and each target three times."""
    train = [(f"{'sS'[n % 2]} {n // 2}", f"t {n // 3}") for n in range(300)]
    for name, pairs in {"train": train, "dev": [("d", "D")], "test": [("e", "E")]}.items():
        for side, language in enumerate("ab"):
            write_lines(tmp_path / f"a-b/{name}.{language}.gz", (pair[side] for pair in pairs))

    def run(*sizes):
        resplit(CorpusFolder.find(tmp_path / "a-b"), tmp_path / "new", *sizes)
        new = CorpusFolder.find(tmp_path / "new", "a-b")
        found = ([(str(p.source), str(p.target)) for p in new.bitext(s)] for s in ("train", "test"))
        return train, *found

    return run


def test_held_out_pairs_leave_no_copy_of_either_side_in_training(split):
    whole, train, test = split(20, 0)
    sources, targets = {s.lower() for s, _ in test}, {t for _, t in test}
    assert (len(test), set(test) <= set(whole)) == (20, True)
    assert train == [(s, t) for s, t in whole if s.lower() not in sources and t not in targets]


def test_a_smaller_training_set_lies_within_a_larger_one_with_the_same_test_set(split):
    (_, small, test), (_, large, same_test) = split(20, 30), split(20, 90)
    assert (len(small), len(large), test) == (30, 90, same_test)
    assert set(small) < set(large)
    assert split(0, 30)[2] == [("e", "E")]


@pytest.mark.parametrize("sizes", [(300, 0), (999, 0), (0, 301), (20, 280)])
def test_asking_for_more_than_there_is_gives_an_error(split, sizes):
    with pytest.raises(DataError, match="pairs are left for training"):
        split(*sizes)


def test_no_split_repeats_a_side_of_another_and_none_tests_on_an_empty_side():
    pairs = [(f"s {n // 2}" * (n % 7 > 0), f"T{n // 3}") for n in range(300)]
    chosen = hold_out(pairs, {"test": 20, "dev": 10})
    assert (len(chosen["test"]), len(chosen["dev"])) == (20, 10)
    assert all(pairs[index][0] for index in chosen["test"] + chosen["dev"])
    sides = [{side for index in indices for side in pairs[index]} for indices in chosen.values()]
    assert sum(map(len, sides)) == len(set().union(*sides))

import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reorder_plugin.aligning.symmetrize import likeliest, mean, symmetrization

links = st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5))).map(sorted)


def merged(name, forward, backward):
    union = sorted({*forward, *backward})
    return symmetrization(name)([(*k, float(k in forward), float(k in backward)) for k in union])


def grow_diag_final_and(forward, backward):
    return merged("grow-diag-final-and", forward, backward)


def test_growing_takes_neighbours_and_then_links_between_free_words():
    forward, backward = [(0, 0), (0, 1), (3, 3)], [(0, 0), (5, 0)]
    assert grow_diag_final_and(forward, backward) == [(0, 0), (0, 1), (3, 3)]


@given(links, links)
def test_growing_stays_between_the_intersection_and_the_union(forward, backward):
    grown = set(grow_diag_final_and(forward, backward))
    assert set(forward) & set(backward) <= grown <= {*forward, *backward}
    assert merged("intersect", forward, backward) == sorted(set(forward) & set(backward))
    sources, targets = ({link[side] for link in grown} for side in (0, 1))
    for source, target in {*forward, *backward} - grown:
        assert source in sources or target in targets


def test_posteriors_are_averaged_and_each_word_keeps_its_likeliest_link():
    found = mean([(0, 0, 1, 0.5), (0, 1, 0.5, 1), (1, 2, 0.5, 0.5)], [(0, 1, 0.5, 1)])
    assert found == [(0, 0, 0.5, 0.25), (0, 1, 0.5, 1), (1, 2, 0.25, 0.25)]
    assert [likeliest(each)(found) for each in (0.25, 0.3, 0.8)] == [[(0, 1), (1, 2)], [(0, 1)], []]


@pytest.mark.parametrize("aligner", ["hmm", "eflomal"])
def test_translations_are_linked_and_empty_lines_are_kept(cli, write, synthetic, aligner):
    english, japanese = ((synthetic / f"train.{each}").read_text() for each in ("en", "ja"))
    source = write("source", "\nalone\nthe doctor sold the map .\n" + english)
    target = write("target", "\n\n医者 は 地図 を 売った 。\n" + japanese)
    flags = "--symmetrize=intersect", f"--aligner={aligner}"
    lines = cli("align", source, target, *flags).out.splitlines()
    assert len(lines) == 603
    assert lines[:2] == ["", ""]
    assert {"1-0", "2-4", "4-2"} <= set(lines[2].split())


def test_without_eflomal_the_error_names_the_extra(cli, synthetic, monkeypatch):
    monkeypatch.setitem(sys.modules, "eflomal", None)
    files = synthetic / "test.en", synthetic / "test.ja"
    assert "'.[eflomal]'" in cli("align", *files, "--aligner", "eflomal", "-o", "links").error


def test_oracle_leaves_a_language_tag_in_front(cli, write):
    files = "--src", write("source", ">>jpn<< ate cake\n"), "--align", write("links", "1-1 2-0\n")
    assert cli("oracle", *files).out == ">>jpn<< cake ate\n"


def test_oracle_moves_an_unaligned_word_with_the_next(cli, write):
    files = "--src", write("source", "ate the cake .\n\n"), "--align", write("links", "0-1 2-0\n\n")
    assert cli("oracle", *files).out == "the cake ate .\n\n"
    assert cli("oracle", *files, "--output", "order").out == "1 2 0 3\n\n"

from collections import Counter, defaultdict
from itertools import combinations

import numpy as np
import pytest

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.phrasal.extraction import GAPS
from reorder_plugin.phrasal.settings import GrammarSettings, TableSettings
from reorder_plugin.phrasal.table import PhraseTable


def entries(pairs, **settings):
    table = PhraseTable.extract(pairs, TableSettings(**settings))
    return {(" ".join(each.source), " ".join(each.target)): each for each in table.pairs()}


def consistent_boxes(pair, longest_source, longest_target):
    """Each box that holds a link and cuts none, with its orientation on either side."""
    links = {*pair.links, (-1, -1), (len(pair.source), len(pair.target))}

    def orientation(in_order, swapped):
        return {(True, False): 0, (False, True): 1}.get((in_order in links, swapped in links), 2)

    for s, e in combinations(range(len(pair.source) + 1), 2):
        for t, u in combinations(range(len(pair.target) + 1), 2):
            sides = {(s <= i < e, t <= j < u) for i, j in pair.links} - {(False, False)}
            if sides == {(True, True)} and e - s <= longest_source and u - t <= longest_target:
                key = " ".join(pair.source.tokens[s:e]), " ".join(pair.target.tokens[t:u])
                yield key, orientation((s - 1, t - 1), (e, t - 1)), orientation((e, u), (s - 1, u))


@pytest.mark.parametrize(("source", "target"), [(7, 7), (3, 2), (1, 7)])
def test_counts_equal_brute_force(source, target, random_pairs):
    pairs, orientations, totals = random_pairs(1, 120, 10), defaultdict(Counter), Counter()
    for pair in pairs:
        for key, backward, forward in consistent_boxes(pair, source, target):
            orientations[key].update([backward, 3 + forward])
            totals.update(key)
    found = entries(
        pairs,
        max_source_words=source,
        max_target_words=target,
        smoothing=False,
        max_translations=9999,
    )
    assert found.keys() == orientations.keys()
    for key, counts in orientations.items():
        count = counts.total() / 2
        expected = [count / totals[key[1]], count / totals[key[0]]]
        assert found[key].translation[::2] == pytest.approx(expected, rel=1e-5)
        smoothed = [(counts[kind] + 0.5) / (count + 1.5) for kind in range(6)]
        assert found[key].reordering == pytest.approx(smoothed, rel=1e-5)


def test_a_table_is_the_same_however_many_blocks_it_is_scored_in(random_pairs, monkeypatch):
    pairs = random_pairs(1, 120, 10)
    whole = entries(pairs, max_translations=3)
    monkeypatch.setattr("reorder_plugin.phrasal.extraction._PAIRS_A_BLOCK", 7)
    assert entries(pairs, max_translations=3) == whole
    assert 7 < len(whole) < len(entries(pairs))


def test_lexical_weights_average_over_links_and_use_null_for_unaligned_words(pair):
    pairs = [pair("a b c", "X Y Z", "0-0 1-0 2-1"), pair("a", "Y W", "0-0")]
    entry = entries(pairs)["a b c", "X Y Z"]
    assert entry.links == [(0, 0), (1, 0), (2, 1)]
    # w(a|X) w(b|X) w(c|Y), and then the mean of w(X|a) and w(X|b), w(Y|c), w(Z|null).
    assert entry.translation[1::2] == pytest.approx([0.5 * 0.5 * 0.5, 0.75 * 1 * 0.5])


def test_a_pair_keeps_its_most_frequent_links(pair):
    pairs = [pair("a b", "X Y", links) for links in ("0-0 1-1", "0-1 1-0", "0-1 1-0")]
    assert entries(pairs)["a b", "X Y"].links == [(0, 1), (1, 0)]


def test_smoothing_trusts_a_single_occurrence_less(pair):
    found = entries([pair("a", "X", "0-0"), *[pair("b", "Y", "0-0")] * 3])
    assert found["a", "X"].translation[2] == pytest.approx((1 - 0.5) + 0.5 / 2)
    assert found["b", "Y"].translation[2] == pytest.approx((3 - 1.5 + 1.5 / 2) / 3)
    rare = entries([pair("a", "X", "0-0"), *[pair("b", "Y", "0-0")] * 30])
    assert rare["a", "X"].translation[2] < 0.8 < rare["b", "Y"].translation[2]


def test_a_word_seen_only_inside_a_phrase_still_gets_a_translation(pair):
    assert ("a", "X") in entries([pair("a b", "X", "0-0 1-0")])


def test_only_the_most_frequent_translations_stay(pair):
    assert entries([pair("a", word, "0-0") for word in "XYYZZZ"], max_translations=2).keys() == {
        ("a", "Y"),
        ("a", "Z"),
    }


def test_useless_pairs_change_nothing(pair, random_pairs):
    useless = [
        pair("", "", ""),
        pair("q", "", ""),
        pair("q", "Q", ""),
        pair("q " * 1001, "Q", "0-0"),
    ]
    assert entries([*useless, *random_pairs(2, 20)]) == entries(random_pairs(2, 20))
    with pytest.raises(DataError, match="no training pair has a link"):
        PhraseTable.extract(useless)


def test_the_same_data_gives_the_same_file(random_pairs, tmp_path):
    for name in "ab":
        PhraseTable.extract(random_pairs(3, 30)).save(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert np.isfinite(PhraseTable.load(tmp_path / "a").arrays["scores"]).all()


@pytest.mark.parametrize("grammar", [None, GrammarSettings(min_count=1)])
def test_a_table_for_some_sentences_has_all_their_phrases_in_any_order_and_no_other(
    grammar, random_pairs
):
    pairs, settings = random_pairs(2, 150, 6), TableSettings(max_translations=4)
    sentences = [Sentence.from_text(each) for each in ("c a new b", "", "d e d")]
    whole = list(PhraseTable.extract(pairs, settings, grammar).pairs())
    needed = [
        each
        for each in whole
        if any(set(each.source) <= {*GAPS, *sentence.tokens} for sentence in sentences)
    ]
    assert 20 < len(needed) < len(whole)
    assert list(PhraseTable.extract(pairs, settings, grammar, sentences).pairs()) == needed
    assert not len(PhraseTable.extract(pairs, settings, grammar, [Sentence(("new",))]))

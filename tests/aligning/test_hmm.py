from itertools import islice, product

import numpy as np
import pytest

from reorder_plugin import Bitext, Sentence, align
from reorder_plugin.aligning import _hmm, hmm, numbered_text
from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.aligning.oracle import oracle_order
from reorder_plugin.aligning.word_classes import Spelling, WordClasses
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.formats.pharaoh import read_alignments


def pair(source, target):
    return SentencePair(Sentence.from_text(source), Sentence.from_text(target), [])


@pytest.mark.parametrize(("places", "words"), [(1, 1), (1, 3), (3, 1), (3, 4), (4, 3)])
def test_forward_backward_agrees_with_brute_force(places, words):
    chance, size = np.random.default_rng(places + words), places + 2
    jumps, emissions = chance.random((size, size), "f"), chance.random((words, size), "f")
    emissions[:, [0, -1]], from_null = 0, chance.random(words).tolist()
    posteriors, expected_jumps, total = np.zeros((words, size)), np.zeros((size, size)), 0
    for path in product([None, *range(1, places + 1)], repeat=words):
        links = [(word, place) for word, place in enumerate(path) if place]
        visited = [0, *(place for _, place in links), size - 1]
        steps = list(zip(visited, visited[1:], strict=False))
        nulls = [from_null[word] for word, place in enumerate(path) if not place]
        weight = np.prod([*map(emissions.item, links), *map(jumps.item, steps), *nulls])
        total += weight
        for table, cells in (posteriors, links), (expected_jumps, steps):
            for cell in cells:
                table[cell] += weight
    found = _hmm.forward_backward(jumps, emissions, from_null)
    np.testing.assert_allclose(found[0], posteriors / total, atol=1e-5)
    np.testing.assert_allclose(found[1], expected_jumps / total, atol=1e-5)


def test_a_repeated_function_word_is_linked_by_where_it_jumps():
    # Each preposition is the same word, so only the learnt jumps can tell which is which.
    chance, pairs = np.random.default_rng(1), []
    for _ in range(300):
        a, b, c = chance.choice(40, 3, replace=False)
        pairs.append(pair(f"e{a} of e{b} of e{c} .", f"j{c} の j{b} の j{a} 。"))
    found = list(align(pairs, "intersect"))
    assert found == [[(0, 4), (1, 3), (2, 2), (3, 1), (4, 0), (5, 5)]] * 300


def test_a_word_that_is_seen_once_is_linked_to_its_copy():
    orders = [np.random.default_rng(seed).permutation(3).tolist() for seed in range(60)]
    pairs = [
        pair(f"A{n} B{n} C{n}", " ".join(f"{'ａｂｃ'[word]}{n}" for word in order))
        for n, order in enumerate(orders)
    ]
    assert list(align(pairs)) == [sorted(zip(order, range(3), strict=True)) for order in orders]


def test_threads_change_no_posterior(synthetic):
    pairs = list(Bitext(synthetic / "train.en", synthetic / "train.ja"))
    one, three = (list(Aligner(jobs=jobs).posteriors([pairs * 4])) for jobs in (1, 3))
    assert one == three and len(one) == 2400 and all(one)


@pytest.mark.parametrize("jobs", [1, 2])
def test_numbers_give_back_any_tokens_and_each_side_has_its_own(jobs, monkeypatch):
    monkeypatch.setattr(numbered_text, "_PAIRS_A_PART", 7)
    chance, words = np.random.default_rng(0), ["a", "A", "", "b c", "寺", "\0", "\ud800", "x" * 99]
    rows = [
        tuple(tuple(words[n] for n in chance.integers(8, size=size)) for size in sizes)
        for sizes in chance.integers(1, 6, (50, 2))
    ]
    pairs = [SentencePair(Sentence(source), Sentence(target), []) for source, target in rows]
    pairs.append(SentencePair(Sentence(("b\nc", "a")), Sentence(("\n",)), []))
    rows.append((("b c", "a"), (" ",)))
    with numbered_text.numbered(pairs, jobs) as text:
        assert [text.tokens(number) for number in range(len(text))] == rows
    met = [(side, token) for row in rows for side in (0, 1) for token in row[side]]
    assert text.words == list(dict.fromkeys(met))


def test_a_large_corpus_is_learnt_from_a_sample_and_keeps_its_lines(synthetic, monkeypatch):
    pairs = list(Bitext(synthetic / "train.en", synthetic / "train.ja"))
    whole = list(align(pairs, "intersect"))
    monkeypatch.setattr(hmm, "_MOST_TOKENS", sum(len(p.source) + len(p.target) for p in pairs) // 2)
    monkeypatch.setattr(numbered_text, "_BYTES_IN_MEMORY", 100)
    sampled = list(align(pairs, "intersect"))
    shared = sum(len(set(a) & set(b)) for a, b in zip(whole, sampled, strict=True))
    assert sampled != whole and shared > 0.8 * sum(map(len, whole))


def test_a_rare_word_has_the_stem_of_its_kin_in_any_script():
    counts = {"학교에": 1, "학교를": 1, "학생": 1, "寺院": 1, "寺": 1, "10001": 1, "10002": 1}
    counts |= {"Plans": 1, "plan": 1, "planets": 20}
    words = [Spelling(0, word) for word in counts]
    stems = WordClasses.learned(words, list(counts.values())).rows(words)[:, 0]
    assert stems.tolist() == [0, 0, 1, 2, 2, 3, 4, 5, 5, 6]


def test_the_longest_sentences_get_finite_posteriors(synthetic):
    pairs = list(Bitext(synthetic / "train.en", synthetic / "train.ja"))[:200]
    sides = (
        " ".join(map(str, side))
        for side in zip(*((p.source, p.target) for p in pairs[:30]), strict=True)
    )
    *_, long, narrow = Aligner().posteriors([[*pairs, pair(*sides), pair("a " * 1000, "b")]])
    assert long and all(0 <= chance <= 1.001 for link in long + narrow for chance in link[2:])


def test_its_links_imply_the_order_that_people_give(data):
    human, folder = data / "kftt-human-en-ja", data / "kyoto-20k-en-ja"
    pairs = list(Bitext(human / "dev.en", human / "dev.ja"))
    found = align([*pairs, *islice(Bitext(folder / "train.en", folder / "train.ja"), 4000)])
    orders = [oracle_order(len(each.source), next(found)) for each in pairs]
    result = score_orders(zip(orders, read_alignments(human / "dev.align"), strict=True))
    assert result.frs > 74.5 and result.tau > 91.2  # It reaches 76.0 and 92.0.


# eflomal's error rates are 66, 68, 71, 47 and 32.
@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("kftt-human-en-ja", 58),
        ("pud-human-en-ja", 47.5),
        ("pud-human-en-ko", 45.5),
        ("pud-human-en-zh", 37),
        ("pud-human-en-ru", 23.5),
    ],
)
def test_a_few_hundred_pairs_are_enough_to_learn_from(human, error_rate, name, most):
    pairs, truth = human(name)
    assert error_rate(align(pairs), truth, content_words=name.startswith("pud")) < most

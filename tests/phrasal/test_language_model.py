import math
import random
from collections import Counter, defaultdict

import pytest

from reorder_plugin.files.lines import read_lines
from reorder_plugin.phrasal.language_model import LanguageModel


def zipf_text(seed, count):
    rng, words = random.Random(seed), [f"w{rank}" for rank in range(400)]
    weights = [1 / (rank + 1) ** 1.3 for rank in range(400)]
    return [" ".join(rng.choices(words, weights, k=rng.randint(1, 9))) for _ in range(count)]


def textbook_kneser_ney(lines, order):
    """p(word | history), straight from Chen and Goodman's formulas."""
    raw = Counter(
        tuple(words[start : start + n])
        for words in (["<s>", *line.split(), "</s>"] for line in lines)
        for n in range(1, order + 1)
        for start in range(len(words) - n + 1)
    )
    del raw["<s>",]
    before = Counter(ngram[1:] for ngram in raw)
    counts = {g: c if len(g) == order or g[0] == "<s>" else before[g] for g, c in raw.items()}
    followers, discounts = defaultdict(dict), {}
    for ngram, count in counts.items():
        followers[ngram[:-1]][ngram[-1]] = count
    for size in range(order):
        n = Counter(count for ngram, count in counts.items() if len(ngram) == size + 1)
        y = n[1] / (n[1] + 2 * n[2])
        discounts[size] = [0, *(k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3))]

    def probability(history, word):
        lower = probability(history[1:], word) if history else 1 / (len(followers[()]) + 1)
        if not (seen := followers.get(history)):
            return lower
        taken = {each: discounts[len(history)][min(count, 3)] for each, count in seen.items()}
        own = seen.get(word, 0) - taken.get(word, 0)
        return (own + sum(taken.values()) * lower) / sum(seen.values())

    return probability


def test_estimates_equal_the_textbook_formulas():
    lines = zipf_text(1, 700)
    model, probability = LanguageModel.estimate(lines, 3), textbook_kneser_ney(lines, 3)
    for line in [*zipf_text(2, 40), "w0 unseen w1", ""]:
        words = ("<s>", *line.split(), "</s>")
        steps = (probability(words[max(0, i - 2) : i], words[i]) for i in range(1, len(words)))
        assert model.score(line) == pytest.approx(sum(map(math.log10, steps)), abs=1e-4)


def assert_scores_equal_kenlms(train, test, order, file):
    model = LanguageModel.estimate(train, order)
    model.write_arpa(file)
    peer, reread = pytest.importorskip("kenlm").Model(str(file)), LanguageModel.read_arpa(file)
    assert peer.order == order
    for line in test:
        assert model.score(line) == pytest.approx(peer.score(line), abs=1e-3)
        assert reread.score(line) == pytest.approx(model.score(line), abs=1e-5)


@pytest.mark.parametrize("order", [2, 3, 5])
def test_scores_equal_kenlms(order, tmp_path):
    test = [*zipf_text(2, 100), *zipf_text(1, 20), "unseen w0", ""]
    assert_scores_equal_kenlms(zipf_text(1, 300), test, order, tmp_path / "model.arpa")


def test_scores_equal_kenlms_on_real_text(data, tmp_path):
    train, test = (list(read_lines(data / "cdt-en-da" / f"{s}.da")) for s in ("dev", "test"))
    assert_scores_equal_kenlms(train, test, 4, tmp_path / "model.arpa")


@pytest.mark.parametrize("lines", [["a"], ["a b a", "", "b b c a"], zipf_text(3, 200)])
def test_probabilities_sum_to_one_however_small_the_text(lines, tmp_path):
    model = LanguageModel.estimate(lines, 4)
    model.write_arpa(tmp_path / "model.arpa")
    peer = pytest.importorskip("kenlm").Model(str(tmp_path / "model.arpa"))
    for history in ["", "a", "a b", "w0 w0 w1", "unseen"]:
        words = [word for word in model.ngrams.vocabulary if word != "<s>"]
        scores = [list(peer.full_scores(f"{history} {w}", eos=False))[-1][0] for w in words]
        assert sum(10**score for score in scores) == pytest.approx(1, abs=1e-4)


def test_markers_in_the_text_are_ordinary_words(tmp_path):
    marked = ["<s> a </s> <unk>", "||| # \\end\\ <s>", "a </s>"]
    plain = ["s a e u", "p h n s", "a e"]
    LanguageModel.estimate(marked).write_arpa(tmp_path / "model.arpa")
    reread, expected = (
        LanguageModel.read_arpa(tmp_path / "model.arpa"),
        LanguageModel.estimate(plain),
    )
    assert list(map(reread.score, marked)) == pytest.approx(list(map(expected.score, plain)))

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import BLEU

from reorder_plugin.scoring.metrics import bleu_counts
from reorder_plugin.scoring.significance import (
    Resampled,
    mean_bleu,
    paired_bootstrap,
    sign_test,
    sign_test_of,
)

line = st.lists(st.sampled_from("abc"), max_size=7).map(" ".join)


def counts(hypotheses, references):
    return np.array(bleu_counts(hypotheses, references, "none"), float)


def bleu(hypotheses, references):
    return BLEU(tokenize="none").corpus_score(hypotheses, [references]).score


@given(st.lists(st.tuples(line, line), min_size=1, max_size=4))
def test_bleu_from_counts_is_that_of_sacrebleu(pairs):
    sides = [list(side) for side in zip(*pairs, strict=True)]
    assert mean_bleu(counts(*sides)[None]) == pytest.approx(bleu(*sides))


def test_the_interval_of_collins_et_al():
    found = sign_test_of(wins=1057, losses=728, ties=215)
    assert [round(end, 1) for end in found.interval] == [56.9, 61.5]
    assert found.p_value < 0.01


def test_the_p_value_is_the_two_sided_binomial_tail():
    assert sign_test_of(wins=1, losses=4, ties=9).p_value == 2 * 6 / 32


@given(st.lists(st.tuples(line, line, line), min_size=1, max_size=5))
def test_the_sign_test_agrees_with_swapping_each_sentence_in(rows):
    system, baseline, references = (list(side) for side in zip(*rows, strict=True))
    swapped = ([*baseline[:i], system[i], *baseline[i + 1 :]] for i in range(len(rows)))
    changes = [round(bleu(each, references) - bleu(baseline, references), 8) for each in swapped]
    found = sign_test(counts(system, references), counts(baseline, references))
    assert (found.wins, found.losses) == (sum(c > 0 for c in changes), sum(c < 0 for c in changes))


def runs(*right, sentences=200):
    """A run for each list of the sentences that it gets right."""
    good, bad = counts(["a b c d e", "a b c e d"], ["a b c d e"] * 2)
    is_right = [np.isin(np.arange(sentences), each) for each in right]
    return Resampled.of(np.where(np.array(is_right)[..., None], good, bad))


def test_the_bootstrap_tells_a_real_gain_from_noise():
    baseline, other_half, most = runs(range(100)), range(100, 200), range(50, 200)
    noise, gain = (paired_bootstrap(runs(each), baseline) for each in (other_half, most))
    assert noise.gain_interval[0] < 0 < noise.gain_interval[1]
    assert 0 < gain.gain_interval[0] < gain.gain < gain.gain_interval[1]
    assert gain.p_value < 0.01 < 0.5 < noise.p_value
    assert paired_bootstrap(runs(other_half, most), baseline).gain == pytest.approx(gain.gain / 2)
    same = paired_bootstrap(baseline, baseline)
    assert (same.gain_interval, same.p_value) == ((0, 0), 1)


def test_a_baseline_with_uneven_seeds_gains_exactly_nothing_over_itself():
    baseline = runs(range(20), range(100), range(180))
    same = paired_bootstrap(baseline, baseline)
    assert (same.gain_interval, same.p_value) == ((0, 0), 1)
    assert same.interval[1] - same.interval[0] > 50


def test_one_lucky_seed_is_no_gain():
    baseline = runs(*[range(100)] * 3)
    steady = paired_bootstrap(runs(*[range(120)] * 3), baseline)
    lucky = paired_bootstrap(runs(range(100), range(100), range(160)), baseline)
    assert lucky.gain == pytest.approx(steady.gain, rel=0.1)
    assert lucky.gain_interval[0] < 0 < steady.gain_interval[0]
    assert steady.p_value < 0.05 < lucky.p_value


def test_more_systems_widen_each_interval():
    one, ten = (paired_bootstrap(runs(range(106)), runs(range(100)), count) for count in (1, 10))
    margins = [each.gain_interval[1] - each.gain for each in (one, ten)]
    assert margins[1] / margins[0] == pytest.approx(2.800 / 1.960, abs=0.001)  # Šidák's table.
    assert one.p_value < 0.05 < ten.p_value
    assert ten.gain_interval[0] < 0 < one.gain_interval[0]

import random

import numpy as np
import pytest
import sacrebleu

from reorder_plugin.phrasal.bleu import bleu, bleu_statistics
from reorder_plugin.phrasal.consensus import select_consensus, tune_consensus
from reorder_plugin.phrasal.settings import SearchSettings, TuningSettings, Weights
from reorder_plugin.phrasal.tuning import Pool, optimise, tune

QUICK = TuningSettings(rounds=4, nbest=30, epochs=10)


@pytest.mark.parametrize("count", [1, 3, 50])
def test_bleu_equals_sacrebleus(count):
    rng = random.Random(count)
    for _ in range(20):
        found, wanted = (
            [" ".join(rng.choices("abc", k=rng.randint(0, 9))) for _ in range(count)] for _ in "12"
        )
        expected = sacrebleu.corpus_bleu(found, [wanted], tokenize="none").score
        assert bleu(bleu_statistics(found, wanted).sum(axis=0)) == pytest.approx(expected)


def test_tuning_mends_weights_that_forbid_reordering(verb_final, decoder_of):
    decoder, dev = decoder_of(verb_final(1, 200), max_source_words=1), verb_final(2, 30)
    sources, references = [p.source for p in dev], [str(p.target) for p in dev]
    start, search = Weights(distortion=6), SearchSettings()
    assert tune(decoder, sources, references, search, TuningSettings(0), start=start).bleu < 50
    tuned = tune(decoder, sources, references, search, start=start)
    assert tuned.history == pytest.approx([100] * 4)  # It stops once its patience has run out.
    assert decoder.translate(sources, tuned.weights, SearchSettings()) == references


def test_a_round_that_collapses_is_taken_back():
    """Each list favours the first feature, but beyond 1.2 the search goes astray."""
    good, fair, bad = bleu_statistics(["a b c d e", "a b c d x", "a x x x x"], ["a b c d e"] * 3)
    tried = []

    def translate(weights):
        tried.append(weights[0])
        features = np.array([[0], [1]] if weights[0] < 1.2 else [[0], [5]], np.float32)
        scores = np.array([1, 0] if weights[0] < 1.2 else [0, 1], np.float32)
        statistics = np.array([fair, good if weights[0] < 1.2 else bad])
        return Pool(np.zeros(2, np.int32), features, statistics, scores)

    settings = TuningSettings(rounds=2, epochs=1, max_step=1)
    best, history = optimise(translate, np.array([0.5]), settings)
    assert tried[1] > 1.2 and history[1] < history[0] / 2
    assert tried[2] < tried[0] == best[0]


def test_tuning_is_seeded_and_keeps_its_best_round(random_pairs, decoder_of):
    decoder, dev = decoder_of(random_pairs(1, 100)), random_pairs(2, 30, longest=8)
    sources, references, search = (
        [p.source for p in dev],
        [p.target for p in dev],
        SearchSettings(3, 9, 50),
    )

    def tuned_with(seed, jobs):
        settings = TuningSettings(rounds=5, nbest=9, epochs=2, max_step=1, seed=seed)
        return tune(decoder, sources, references, search, settings, jobs=jobs)

    runs = [tuned_with(seed, 1) for seed in range(4)]
    assert runs[2] == tuned_with(2, 2)
    assert runs[2].history != runs[3].history
    assert any(run.history[-1] < run.bleu for run in runs)
    for run in runs:
        lines = decoder.translate(sources, run.weights, search)
        assert bleu(bleu_statistics(lines, references).sum(axis=0)) == pytest.approx(run.bleu)
        assert run.bleu >= run.history[0]


def test_consensus_sides_with_the_majority_unless_weights_say_otherwise():
    outputs = [["x y z", "a b c", ""], ["a b c d", "a b c", ""], ["a b c d", "q", ""]]
    assert select_consensus(outputs) == ["a b c d", "a b c", ""]
    assert select_consensus(outputs, [9, 1, 1]) == outputs[0]


def test_tuned_consensus_is_no_worse_than_the_best_system():
    references = [f"a b c d {index}" for index in range(9)]
    outputs = [["w x y z"] * 9, ["w x y z"] * 9, references]
    weights, score = tune_consensus(outputs, references, QUICK)
    assert (select_consensus(outputs, weights), score, np.argmax(weights)) == (references, 100, 2)

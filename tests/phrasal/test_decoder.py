import math
import random
from collections import defaultdict
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.special import log_softmax

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.lattice import Edge, Lattice, Swap
from reorder_plugin.core.reorderer import Reordering, ScoredOrder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.moses import PhrasePair
from reorder_plugin.phrasal.settings import FEATURES, SearchSettings, Weights

UNPRUNED = SearchSettings(0, beam=10**6, pop_limit=10**6, translations=10**6)


def random_weights(rng):
    return Weights(*(rng.uniform(-0.5, 1) for _ in FEATURES))


def derivations(decoder, tokens, limit):
    """Every sequence of (start, end, pair) that covers the tokens within the distortion limit."""
    table = defaultdict(list)
    for pair in decoder.table.pairs([" ".join(tokens)]):
        table[pair.source].append(pair)
    for token in tokens:
        table.setdefault((token,), [PhrasePair((), (token,), [1] * 4, [1] * 6, [(0, 0)])])

    def extend(steps, left):
        if not left:
            yield steps
        for start in sorted(left):
            for end in range(start + 1, len(tokens) + 1):
                span, jump = set(range(start, end)), abs(start - (steps[-1][1] if steps else 0))
                if (
                    span <= left
                    and jump <= limit
                    and (start == min(left) or end - min(left) <= limit)
                ):
                    for pair in table.get(tuple(tokens[start:end]), []):
                        yield from extend([*steps, (start, end, pair)], left - span)

    return extend([], set(range(len(tokens))))


def jump_score(decoder, tokens, steps):
    table, total, origin, output = decoder.table, 0.0, -1, []

    def row(vocabulary, words, position):
        return 0 if position < 0 else 1 + [*vocabulary, words[position]].index(words[position])

    for start, _, pair in steps:
        by_target = sorted((j, i) for i, j in pair.links)
        landing, block = start + by_target[0][1], 1
        logits = table.arrays["jump_logits"][0].astype(float)
        features = [(table.source_vocabulary, tokens, at) for at in (origin, origin - 1, landing)]
        features += [(table.target_vocabulary, output, len(output) - back) for back in (1, 2)]
        for vocabulary, words, position in features:
            logits += table.arrays["jump_logits"][block + row(vocabulary, words, position)]
            block += len(vocabulary) + 2
        jump = landing - origin
        total += log_softmax(logits)[[jump == 1, jump > 1, jump == -1, True].index(True)]
        origin, output = start + by_target[-1][1], [*output, *pair.target]
    return total


def scored(decoder, tokens, steps, weights):
    words = [word for *_, pair in steps for word in pair.target]
    spans = [(-1, 0), *(step[:2] for step in steps), (len(tokens), len(tokens) + 1)]
    turns = [
        0 if b[0] == a[1] else 1 if b[1] == a[0] else 2
        for a, b in zip(spans, spans[1:], strict=False)
    ]
    score = weights.language_model * math.log(10) * decoder.language_model.score(" ".join(words))
    score += weights.phrase_penalty * len(steps) - weights.word_penalty * len(words)
    vector = list(vars(weights).values())
    for index, (start, _, pair) in enumerate(steps):
        probabilities = [*pair.translation, *pair.reordering]
        used = [0, 1, 2, 3, 4 + turns[index], 7 + turns[index + 1]]
        score += sum(vector[feature] * math.log(probabilities[feature]) for feature in used)
        score -= weights.distortion * abs(start - spans[index][1])
        score -= weights.unknown_words * (not pair.source)
    if decoder.table.arrays["jump_logits"].size:
        score += weights.maximum_entropy * jump_score(decoder, tokens, steps)
    return score, " ".join(words)


def assert_lists_the_best(found, candidates, weights):
    best = {}
    for score, text in sorted(candidates, reverse=True):
        best.setdefault(text, score)
    assert len(found) == min(5, len(best))
    assert [each.score for each in found] == pytest.approx(list(best.values())[:5], abs=1e-3)
    for each in found:
        assert each.score == pytest.approx(best[each.text], abs=1e-3)
        assert each.score == pytest.approx(np.dot(each.features, astuple(weights)), abs=1e-3)


@pytest.mark.parametrize("maximum_entropy", [False, True])
@pytest.mark.parametrize("limit", [0, 1, 2, 3, 63])
def test_agrees_with_exhaustive_search(limit, maximum_entropy, random_pairs, decoder_of):
    rng, search = random.Random(limit), replace(UNPRUNED, distortion_limit=limit)
    decoder = decoder_of(random_pairs(1, 60), max_translations=2, maximum_entropy=maximum_entropy)
    for length in [1, 2, 3, 3, 4, 4, 5 if limit < 4 else 4]:
        tokens, weights = rng.choices("abcdeq", k=length), random_weights(rng)
        every = [scored(decoder, tokens, s, weights) for s in derivations(decoder, tokens, limit)]
        (found,) = decoder.nbest([" ".join(tokens)], weights, search, 5)
        assert_lists_the_best(found, every, weights)
        ((best,),) = decoder.nbest([" ".join(tokens)], weights, search, 1)
        assert best.score == pytest.approx(max(every)[0], abs=1e-3)


def paths(lattice, node=0):
    if node == len(lattice.nodes):
        yield []
    else:
        yield from ([e, *rest] for e in lattice.nodes[node] for rest in paths(lattice, e.end))


def spto_score(path, steps, swaps):
    sequence = []
    for start, end, pair in steps:
        keys = [-1]
        for word in range(end - start):
            keys.append(min((j for i, j in pair.links if i == word), default=keys[-1]))
        sequence += [path[start + i].source for i in np.argsort(keys[1:], kind="stable")]
    at = np.argsort(sequence)
    made = [max(at[s.middle : s.end]) < min(at[s.start : s.middle]) for s in swaps]
    chances = (s.probability if m else 1 - s.probability for s, m in zip(swaps, made, strict=True))
    return sum(map(math.log, chances))


@pytest.mark.parametrize("scoring", ["none", "so", "spto"])
def test_lattices_agree_with_exhaustive_search(scoring, random_pairs, decoder_of):
    rng, decoder = random.Random(1), decoder_of(random_pairs(1, 200), max_translations=2)
    swaps = [Swap(0, 1, 2, 0.7), Swap(0, 2, 4, 0.4), Swap(1, 2, 3, 0.9), Swap(3, 4, 5, 0.2)]
    for _ in range(6):
        lattice = Lattice.from_swaps(rng.choices("abcdeq", k=5), swaps)
        weights, every = random_weights(rng), []
        for path in paths(lattice):
            words = [edge.word for edge in path]
            for steps in derivations(decoder, words, 0):
                score, text = scored(decoder, words, steps, weights)
                source_order = sum(edge.log_probability for edge in path)
                extra = {"none": 0, "so": source_order, "spto": spto_score(path, steps, swaps)}
                every.append((score + weights.lattice * extra[scoring], text))
        (found,) = decoder.nbest([lattice], weights, replace(UNPRUNED, lattice_scoring=scoring), 5)
        assert_lists_the_best(found, every, weights)


def test_only_spto_credits_a_swap_inside_a_phrase(pair, decoder_of):
    """Elming's example: the rule moves 'was' before 'he', and so does one phrase."""
    decoder = decoder_of([pair("today , he was late", "idag var han sent", "0-0 2-2 3-1 4-3")])
    sentence = Sentence.from_text("today , he was late")
    source = Reordering(sentence, [0, 1, 3, 2, 4], swaps=(Swap(2, 3, 4, 0.9),))
    for scoring, chance in [("none", 1), ("so", 0.1), ("spto", 0.9)]:
        search = replace(UNPRUNED, lattice_scoring=scoring)
        ((best,),) = decoder.nbest([source], Weights(phrase_penalty=-9), search, 1)
        assert best.text == "idag var han sent"
        assert best.features[FEATURES.index("lattice")] == pytest.approx(math.log(chance), abs=1e-5)


def test_the_paths_of_a_lattice_may_differ_in_length(pair, decoder_of):
    decoder = decoder_of([pair(word, word.upper(), "0-0") for word in ("ab", "a", "b", "c")])
    lattice = Lattice(((Edge("ab", 2, -1), Edge("a", 1, -2)), (Edge("b", 2),), (Edge("c", 3),)))
    (found,) = decoder.nbest([lattice], Weights(lattice=50), UNPRUNED, 9)
    assert [each.text for each in found] == ["AB C", "A B C"]
    with pytest.raises(DataError, match="dead end"):
        decoder.translate([Lattice(((Edge("a", 1), Edge("b", 2)), ()))], Weights(), UNPRUNED)


def test_several_orders_compete_by_model_score_and_probability(verb_final, decoder_of):
    decoder = decoder_of(verb_final(1, 200), max_source_words=1)
    orders = ScoredOrder([0, 1, 2, 3], -0.1), ScoredOrder([0, 2, 1, 3], -2.0)
    source = Reordering(Sentence.from_text("n1 v2 m3 ."), [0, 1, 2, 3], alternatives=orders)
    assert decoder.translate([source], Weights(), UNPRUNED) == ["N1 M3 O V2 !"]
    assert decoder.translate([source], Weights(order_probability=50), UNPRUNED) == ["N1 V2 M3 O !"]


def test_the_maximum_entropy_model_alone_learns_the_order(verb_final, decoder_of):
    decoder = decoder_of(verb_final(1, 200), max_source_words=1, maximum_entropy=True)
    weights = replace(Weights(*[0.0] * len(FEATURES)), maximum_entropy=1)
    assert decoder.translate(["n1 v2 m3 ."], weights, SearchSettings()) == ["N1 M3 O V2 !"]


def test_threads_do_not_change_the_result(random_pairs, decoder_of):
    decoder = decoder_of(random_pairs(1, 100))
    sources = [pair.source for pair in random_pairs(2, 60, longest=12)]
    one, three = (decoder.nbest(sources, Weights(), SearchSettings(6, 9, 40), 4, n) for n in (1, 3))
    assert one == three


@pytest.mark.parametrize("limit", [0, 6, 63])
def test_the_narrowest_search_loses_no_word_of_a_long_line(limit, pair, decoder_of):
    decoder = decoder_of([pair("a", "A", "0-0")])
    words = [f"w{index}" for index in range(2100)]
    search, restless = SearchSettings(limit, beam=1, pop_limit=1), Weights(distortion=-5)
    empty, long, short = decoder.translate(["", " ".join(words), "a"], restless, search)
    assert (empty, sorted(long.split()), short) == ("", sorted(words), "A")


def test_accents_are_looked_up_composed_and_pass_through_as_typed(pair, decoder_of):
    decoder = decoder_of([pair("caf\u00e9", "COFFEE", "0-0")])
    assert decoder.translate(["cafe\u0301 the\u0301"], Weights(), UNPRUNED) == ["COFFEE the\u0301"]

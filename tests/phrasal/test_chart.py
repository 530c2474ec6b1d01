"""The hierarchical system: its grammar and its search, each against brute force."""

import math
import random
from collections import Counter
from dataclasses import astuple
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.lattice import Lattice, Swap
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.extraction import GAPS
from reorder_plugin.phrasal.settings import (
    ChartWeights,
    GrammarSettings,
    SearchSettings,
    TableSettings,
    Weights,
)
from reorder_plugin.phrasal.table import PhraseTable

UNPRUNED = SearchSettings(beam=10**6, pop_limit=10**6, translations=10**6)
X, Y = GAPS


def hierarchical(pairs, order=3, translations=9999, **grammar):
    table = TableSettings(smoothing=False, max_translations=translations)
    return Decoder.train(pairs, table, order, GrammarSettings(**{"min_count": 1, **grammar}))


def gapped_rules(decoder):
    return {(r.source, r.target): r for r in decoder.table.pairs() if X in r.source}


@pytest.fixture(scope="module")
def nested_pairs(pair):
    """Mostly one link a word, in orders that swap blocks, so that many phrases nest."""

    def build(seed, count, longest):
        rng, pairs = random.Random(seed), []

        def shuffled(places):
            if len(places) < 2:
                return places
            cut = rng.randrange(1, len(places))
            left, right = shuffled(places[:cut]), shuffled(places[cut:])
            return left + right if rng.random() < 0.6 else right + left

        for _ in range(count):
            size = rng.randint(2, longest)
            links = {link for link in enumerate(shuffled([*range(size)])) if rng.random() < 0.8}
            links |= {(rng.randrange(size), rng.randrange(size))} if rng.random() < 0.3 else set()
            sides = (" ".join(rng.choices(words, k=size)) for words in ("abc", "VWXYZ"))
            pairs.append(pair(*sides, " ".join(f"{i}-{j}" for i, j in links)))
        return pairs

    return build


def chiangs_rules(pair, initial_words, symbols):
    """Those with gaps, by the definition of Chiang (2007)."""

    def spans(size):
        return [range(s, e) for s, e in combinations(range(size + 1), 2) if e - s <= initial_words]

    def is_initial(source, target):
        inside = [(i, j) for i, j in pair.links if i in source or j in target]
        sources, targets = ({link[side] for link in inside} for side in (0, 1))
        ends = {source[0], source[-1]} <= sources and {target[0], target[-1]} <= targets
        return ends and sources <= set(source) and targets <= set(target)

    def cut(tokens, span, gaps):
        owners = {at: number for number, gap in enumerate(gaps) for at in gap}
        kept = (at for at in span if at not in owners or at == gaps[owners[at]][0])
        return tuple(GAPS[owners[at]] if at in owners else tokens[at] for at in kept)

    boxes = [b for b in product(spans(len(pair.source)), spans(len(pair.target))) if is_initial(*b)]
    for source, target in boxes:
        inner = [box for box in boxes if set(box[0]) < set(source)]
        apart = (both for both in combinations(inner, 2) if both[0][0].stop < both[1][0].start)
        for gaps in [*((box,) for box in inner), *apart]:
            holes, target_holes = zip(*gaps, strict=True)
            rule = (
                cut(pair.source.tokens, source, holes),
                cut(pair.target.tokens, target, target_holes),
            )
            words = set(source).difference(*holes)
            if len(rule[0]) <= symbols and len(rule[1]) <= 7 and words & dict(pair.links).keys():
                yield rule


@pytest.mark.parametrize(("initial_words", "symbols"), [(12, 6), (5, 3)])
def test_the_rules_and_their_counts_equal_brute_force(initial_words, symbols, nested_pairs):
    pairs = nested_pairs(1, 40, 9)
    counts = Counter(r for p in pairs for r in set(chiangs_rules(p, initial_words, symbols)))
    totals = Counter(side for rule in counts.elements() for side in enumerate(rule))
    limits = {"max_initial_words": initial_words, "max_source_symbols": symbols}
    found = gapped_rules(hierarchical(pairs, **limits))
    assert found.keys() == counts.keys()
    for (source, target), count in counts.items():
        rule, gaps = found[source, target], [word for word in target if word in GAPS]
        expected = [count / totals[1, target], count / totals[0, source]]
        assert rule.translation[::2] == pytest.approx(expected, rel=1e-5)
        moved = any((source[end] in GAPS) != (target[end] in GAPS) for end in (0, -1))
        kind = [gaps == [X], len(gaps) == 2, gaps == [Y, X], moved, count == 1, count == 2]
        assert np.log(rule.reordering) == pytest.approx(np.array(kind, float), abs=1e-6)
    assert any(target[:1] == (Y,) for _, target in found)


def test_rare_source_sides_go_first_when_the_grammar_must_be_small(nested_pairs):
    pairs = nested_pairs(1, 60, 8)
    seen = Counter(source for p in pairs for source, _ in set(chiangs_rules(p, 12, 6)))

    def sources(**limits):
        return {source for source, _ in gapped_rules(hierarchical(pairs, **limits))}

    frequent = {source for source, count in seen.items() if count >= 3}
    assert frequent <= sources(min_count=3)
    assert len(sources(min_count=3)) < 1.05 * len(frequent) < len(seen)  # A few share a counter.
    kept = sources(max_rules=500)
    assert 300 < sum(seen[source] for source in kept) <= 500
    assert seen.most_common(1)[0][0] in kept


def test_a_gap_leaves_the_lexical_weights_alone(pair):
    pairs = [pair("a b", "B A", "0-1 1-0"), pair("a", "C", "0-0")]
    assert gapped_rules(hierarchical(pairs))[("a", X), (X, "A")].translation == pytest.approx(
        [1, 1, 1, 0.5]
    )


def every_translation(decoder, tokens, weights, span):
    """The best score of each, found with no help from the states of the language model."""
    vector, rules = astuple(weights), list(decoder.table.pairs())

    def best_of(scored):
        return {words: score for score, words in sorted(scored)}

    def fillings(source, start, end):
        if not source or start == end:
            yield from [()] * (not source and start == end)
        elif source[0] in GAPS:
            for stop in range(start + 1, end + 1):
                yield from (((start, stop), *rest) for rest in fillings(source[1:], stop, end))
        elif source[0] == tokens[start]:
            yield from fillings(source[1:], start + 1, end)

    @cache
    def translations(start, end):
        scored = []
        for rule in rules:
            own = np.dot(np.log([*rule.translation, *rule.reordering]), vector[:10])
            for spans in fillings(rule.source, start, end):
                for parts in product(*(translations(*each).items() for each in spans)):
                    filled = dict(zip(GAPS, (words for words, _ in parts), strict=False))
                    words = tuple(w for each in rule.target for w in filled.get(each, [each]))
                    scored.append((own + weights.phrase_penalty + sum(s for _, s in parts), words))
        if end == start + 1 and not scored:
            scored.append((weights.phrase_penalty - weights.unknown_words, (tokens[start],)))
        return best_of(scored)

    @cache
    def glued(end):
        return best_of(
            (before + score + weights.glue, head + words)
            for start in range(max(0, end - span), end)
            for head, before in (glued(start) if start else {(): 0}).items()
            for words, score in translations(start, end).items()
        )

    language_model = weights.language_model * math.log(10)
    return {
        " ".join(words): score
        + language_model * decoder.language_model.score(" ".join(words))
        - weights.word_penalty * len(words)
        for words, score in glued(len(tokens)).items()
    }


@pytest.mark.parametrize("span", [3, 12])
@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_agrees_with_exhaustive_search(order, span, nested_pairs):
    rng = random.Random(order + span)
    decoder = hierarchical(nested_pairs(order, 40, 6), order, translations=2, max_span=span)
    for length in [1, 2, 3, 4, 4, 5]:
        tokens = rng.choices("aabbccq", k=length)
        weights = ChartWeights(*(rng.uniform(-0.5, 1) for _ in astuple(ChartWeights())))
        every = every_translation(decoder, tokens, weights, span)
        for count in 1, 30:
            (found,) = decoder.nbest([" ".join(tokens)], weights, UNPRUNED, count)
            best = sorted(every.values(), reverse=True)[:count]
            assert [each.score for each in found] == pytest.approx(best, abs=1e-3)
        for each in found:
            assert each.score == pytest.approx(every[each.text], abs=1e-3)
            assert each.score == pytest.approx(np.dot(each.features, astuple(weights)), abs=1e-3)


def test_a_rule_reorders_as_far_as_its_span(pair):
    pairs = [pair("a of b", "B NO A", "0-2 1-1 2-0"), pair("c c c c", "C C C C", "0-0 1-1 2-2 3-3")]
    weights = ChartWeights(glue=-9)
    for span in 7, 8:
        decoder = hierarchical([*pairs, pair("a a", "A A", "0-0 1-1")], max_span=span)
        (found,) = decoder.translate(["a a of c c c c c"], weights, SearchSettings())
        assert (found == "C C C C C NO A A") == (span == 8)


def test_no_line_and_no_word_is_lost(pair):
    decoder = hierarchical([pair("a b", "B A", "0-1 1-0")])
    lines = ["", "é [X] |||", " ".join(["a", "q", "b"] * 900)]
    found = decoder.translate(lines, ChartWeights(), SearchSettings(beam=1, pop_limit=1))
    assert found[:2] == lines[:2]
    assert Counter(found[2].split()) == {"A": 900, "q": 900, "B": 900}


def test_threads_do_not_change_the_result(nested_pairs):
    decoder = hierarchical(nested_pairs(1, 60, 8))
    lines = [str(each.source) for each in nested_pairs(2, 30, 20)]
    one, three = (decoder.nbest(lines, ChartWeights(), SearchSettings(), 5, n) for n in (1, 3))
    assert one == three


def test_a_filtered_grammar_has_just_the_rules_that_can_apply(pair):
    table = hierarchical([pair("a b c", "A B C", "0-0 1-1 2-2")], max_span=4).table
    kept = {rule.source for rule in table.pairs(["a q q c", "b"])}
    assert kept == {("a",), ("b",), ("c",), ("a", X), (X, "c"), ("a", X, "c")}
    assert ("a", X, "c") not in {rule.source for rule in table.pairs(["a q q q c"])}


def test_what_a_chart_cannot_use_is_refused(pair):
    decoder, search = hierarchical([pair("a b", "B A", "0-1 1-0")]), SearchSettings()
    with pytest.raises(UsageError, match="no lattices"):
        decoder.translate([Lattice.from_swaps("ab", [Swap(0, 1, 2, 0.5)])], ChartWeights(), search)
    with pytest.raises(DataError, match="another kind of system"):
        decoder.translate(["a b"], Weights(), search)
    arrays = dict(decoder.table.arrays)
    arrays["target_words"] = np.maximum(arrays["target_words"], 1)  # A second gap with no first.
    with pytest.raises(DataError, match="differ in their gaps"):
        Decoder(PhraseTable(arrays), decoder.language_model).translate(
            ["a b"], ChartWeights(), search
        )

"""The scores of one translation of the test set: BLEU, chrF, TER, the F-measure and RIBES."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from statistics import fmean
from typing import Any

import numpy as np
from sacrebleu import BLEU, CHRF, TER

from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.rows import Ints, Numbering

METRICS = ("bleu", "character_bleu", "chrf", "ter", "ribes", "f_measure")
_PRECISION_POWER, _BREVITY_POWER = 0.25, 0.10


def translation_scores(
    hypotheses: list[str], references: list[str], tokenize: str
) -> dict[str, Any]:
    metrics = {
        "bleu": BLEU(tokenize=tokenize, force=True),
        "character_bleu": BLEU(tokenize="char", force=True),
        "chrf": CHRF(),
    }
    scores = {
        name: each.corpus_score(hypotheses, [references]).score for name, each in metrics.items()
    }
    metrics["ter"] = TER(references=[[""]])  # For its signature alone.
    lines = list(zip(hypotheses, references, strict=True))
    return {
        **scores,
        "ter": edit_rate(hypotheses, references),
        "ribes": 100 * fmean(ribes(h.lower().split(), r.lower().split()) for h, r in lines),
        "f_measure": f_measure([(h.split(), r.split()) for h, r in lines]),
        "signatures": {name: str(each.get_signature()) for name, each in metrics.items()},
    }


def bleu_counts(hypotheses: list[str], references: list[str], tokenize: str) -> list[list[int]]:
    """For each sentence: four counts of matches, four of n-grams, and the two lengths."""
    metric = BLEU(tokenize=tokenize, effective_order=True)
    scores = (metric.sentence_score(h, [r]) for h, r in zip(hypotheses, references, strict=True))
    return [[*each.counts, *each.totals, each.sys_len, each.ref_len] for each in scores]


def edit_rate(hypotheses: Sequence[str], references: Sequence[str]) -> float:
    """sacrebleu's TER. Its own search takes minutes over a test set of long sentences."""
    numbering, tokenize = Numbering(), TER().tokenizer

    def encoded(line: str) -> Ints:
        return np.fromiter(numbering.encode(tokenize(line.rstrip()).split()), np.int32)

    wanted = list(map(encoded, references))
    edits, words = (
        sum(map(_native.count_edits, map(encoded, hypotheses), wanted)),
        sum(map(len, wanted)),
    )
    return 100 * (edits / words if words else min(edits, 1))


def f_measure(pairs: Sequence[tuple[Sequence[str], Sequence[str]]]) -> float:
    """The F-measure of Turian, Shen and Melamed (2003), with the exponent 1, times 100."""
    matched = sum((Counter(found) & Counter(wanted)).total() for found, wanted in pairs)
    return 200 * matched / max(1, sum(len(found) + len(wanted) for found, wanted in pairs))


def ribes(hypothesis: Sequence[str], reference: Sequence[str]) -> float:
    """From 0 to 1: the share of word pairs in the reference's order, with two penalties.

    By Isozaki, Hirao, Duh, Sudoh and Tsukada (2010). NLTK's documentation advises against its own
    version, and the official script is not on PyPI.
    """
    found = (_place(word, hypothesis, reference) for word in range(len(hypothesis)))
    places = [place for place in found if place is not None]
    pairs = [first < second for first, second in combinations(places, 2)]
    if not pairs and not len(places) == len(reference) == 1:
        return 0.0
    in_order = sum(pairs) / len(pairs) if pairs else 1.0
    brevity = min(1.0, math.exp(1 - len(reference) / len(hypothesis)))
    return in_order * (len(places) / len(hypothesis)) ** _PRECISION_POWER * brevity**_BREVITY_POWER


def _place(word: int, hypothesis: Sequence[str], reference: Sequence[str]) -> int | None:
    """Where a word is in the reference, judged by the least context that is unique in both."""
    sides = hypothesis, reference
    occurrences = [[i for i, each in enumerate(side) if each == hypothesis[word]] for side in sides]
    candidates = {-1: occurrences, 1: occurrences}  # By the side of the context, left first.
    for distance in range(len(hypothesis)):
        for direction, (here, there) in list(candidates.items()):
            offset = direction * distance
            if not there or not 0 <= word + offset < len(hypothesis):
                del candidates[direction]
                continue
            context = hypothesis[word + offset]
            candidates[direction] = here, there = [
                [i for i in places if 0 <= i + offset < len(side) and side[i + offset] == context]
                for side, places in zip(sides, (here, there), strict=True)
            ]
            if len(here) == len(there) == 1:
                return there[0]
    return None

"""The scores that papers print: sacrebleu's, of running text against the untouched references."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
from sacrebleu import BLEU, CHRF

from reorder_plugin.phrasal.rows import Doubles
from reorder_plugin.text.tokenizers import guess_language

logger = logging.getLogger(__name__)

# What the `sacrebleu` command takes for a target language, and what stands in without its extra.
_USUAL = {"zh": ("zh", "zh"), "ja": ("ja-mecab", "char"), "ko": ("ko-mecab", "13a")}
_UNSPACED = "th", "lo", "km", "my", "bo"  # Its default would take a whole phrase for a word.


def usual_tokenizer(references: Sequence[str]) -> str:
    language = guess_language(references)
    if language not in _USUAL:
        return "char" if language in _UNSPACED else "13a"
    usual, other = _USUAL[language]
    try:
        BLEU(tokenize=usual)
    except RuntimeError:
        remedy = f"pip install 'sacrebleu[{language}]'"
        logger.warning("BLEU uses the tokeniser %s. For the usual %s: %s", other, usual, remedy)
        return other
    return usual


def standard_scores(hypotheses: list[str], references: list[str], tokenize: str) -> dict[str, Any]:
    """With each sentence's counts, for resampling."""
    found: dict[str, Any] = {"counts": {}, "signatures": {}}
    for name, metric in ("bleu", BLEU(tokenize=tokenize, force=True)), ("chrf", CHRF()):
        # sacrebleu's own significance tests use these two, which spare a second pass.
        counts = metric._extract_corpus_statistics(hypotheses, [references])
        found[name] = metric._aggregate_and_compute(counts).score
        found["counts"][name], found["signatures"][name] = counts, str(metric.get_signature())
    return found


def chrf_of_each(counts: Doubles) -> Doubles:
    """Of many corpora, whose summed counts lie on the last axis."""
    compute = CHRF()._compute_score_from_stats
    scores = (
        compute(row).score for row in counts.reshape(-1, counts.shape[-1]).astype(int).tolist()
    )
    return np.fromiter(scores, np.float64).reshape(counts.shape[:-1])

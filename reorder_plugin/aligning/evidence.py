"""What a multilingual encoder says about the links of a pair, and how far that is to be trusted.

An encoder alone is a poor aligner. But it knows the words that a small corpus has only once, so
the HMM multiplies each translation probability by a factor from the likeness of the two states.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.numbered_text import Tokens
from reorder_plugin.aligning.symmetrize import Posteriors

Floats = NDArray[np.float32]
Codes = NDArray[np.uint8]
"""The factors of one pair, as native/aligning/text.hpp describes them."""

_TEMPERATURE, _DOUBT = 0.06, 0.01
_RIVALRY = 0.3  # A word that has a good match is a worse one for all others.
_AGAINST_NO_LINK = 0.5
_SURE, _SHRINKAGE = 0.8, 2
# Enciphered text agrees by up to 0.6, through its numbers and punctuation, and the hardest of the
# known pairs by 0.77.
_UNKNOWN, _WELL_KNOWN = 0.63, 0.78


@dataclass(frozen=True)
class ReadPair:
    tokens: tuple[Tokens, Tokens]
    source: Floats
    target: Floats

    @classmethod
    def of(
        cls, tokens: tuple[Tokens, Tokens], source: NDArray[np.float16], target: NDArray[np.float16]
    ) -> "ReadPair":
        """Taking away each sentence's mean removes its language and its topic."""
        sides = (_unit(each.astype(np.float32)) for each in (source, target))
        return cls(tokens, *(_unit(each - each.mean(axis=0)) for each in sides))


@dataclass(frozen=True)
class Evidence:
    encoder: str
    layers: int
    weight: float
    """From 0 for languages that the encoder does not know, to 1."""
    projection: Floats
    """`[state, state]`. States are compared after it."""
    least_rarity: float = 0
    """Pairs of commoner words than this are not read."""

    def codes(self, pair: ReadPair, order: Sequence[int] | None) -> Codes:
        source = pair.source if order is None else pair.source[list(order)]
        cosines = _unit(source @ self.projection) @ _unit(pair.target @ self.projection).T
        odds = np.exp(cosines / _TEMPERATURE)
        odds /= (odds.max(axis=0) * odds.max(axis=1, keepdims=True)) ** _RIVALRY
        shares = [(each / each.mean(axis=1, keepdims=True)).ravel() for each in (odds, odds.T)]
        logs = np.log(_DOUBT + (1 - _DOUBT) * np.concatenate(shares)) + _AGAINST_NO_LINK
        return np.asarray(np.rint(128 + 12 * self.weight * logs).clip(0, 255), np.uint8)


def agreement(pairs: Sequence[ReadPair]) -> float:
    """How often a source word is nearer to a word of its translation than to one of another's.

    It is a half if the encoder knows nothing. The other sentence is about as long, so positions
    tell nothing. Numbers, punctuation and copied words are left out: they match in any language.
    """
    distinct = {pair.tokens[1]: pair for pair in pairs}.values()
    words = [_translated_words(pair) for pair in distinct]
    words = sorted((each for each in words if all(map(len, each))), key=lambda each: len(each[1]))
    wins = []
    for first, second in zip(words[::2], words[1::2], strict=False):
        for (source, own), (_, other) in (first, second), (second, first):
            wins.append((source @ own.T).max(axis=1) > (source @ other.T).max(axis=1))
    return float(np.concatenate(wins).mean()) if wins else 1


def weight_for(agreement: float) -> float:
    share = (agreement - _UNKNOWN) / (_WELL_KNOWN - _UNKNOWN)
    return round(min(max(share, 0), 1), 2)


def learned_projection(pairs: Sequence[ReadPair], found: Sequence[Posteriors]) -> Floats:
    """Shrinks the directions in which the two words of the HMM's surest links differ.

    So the encoder learns from those links, as awesome-align does from its own (Dou and Neubig
    2021), but in closed form and without reading anything again.
    """
    size = pairs[0].source.shape[1]
    scatter = np.zeros((size, size))
    for pair, links in zip(pairs, found, strict=True):
        sure = [link for link in links if link[2] * link[3] > _SURE]
        gaps = pair.source[[link[0] for link in sure]] - pair.target[[link[1] for link in sure]]
        scatter += gaps.T @ gaps
    variances, directions = np.linalg.eigh(scatter + np.eye(size))
    return np.asarray(directions / np.sqrt(variances / variances.mean() + _SHRINKAGE), np.float32)


def _translated_words(pair: ReadPair) -> tuple[Floats, Floats]:
    source, target = ([token.lower() for token in side] for side in pair.tokens)
    copied = set(source) & set(target)
    own = [[w not in copied and any(map(str.isalpha, w)) for w in s] for s in (source, target)]
    return pair.source[own[0]], pair.target[own[1]]


def _unit(states: Floats) -> Floats:
    return np.asarray(states / (np.linalg.norm(states, axis=1, keepdims=True) + 1e-6))

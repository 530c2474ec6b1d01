"""Words as numbers: the word, its last three letters, its first two, and maybe tag and label."""

import struct
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.core.sentence import Sentence

TOKEN_FEATURES = ("words", "suffixes", "prefixes")
TREE_FEATURES = ("tags", "labels")
UNKNOWN = 0


def _token_features(token: str) -> tuple[str, str, str]:
    token = unicodedata.normalize("NFC", token)
    lower = token.lower()
    return lower, lower[-3:], token[:2]  # The prefix keeps its case, which marks names and nouns.


def _tree_features(sentence: Sentence) -> tuple[Sequence[str], Sequence[str]]:
    tree = sentence.required_tree()
    return tree.tags if set(tree.tags) != {"_"} else tree.universal_tags, tree.labels


class Vocabulary:
    def __init__(self, entries: Mapping[str, Sequence[str]]) -> None:
        self._has_trees = TREE_FEATURES[0] in entries
        features = TOKEN_FEATURES + TREE_FEATURES if self._has_trees else TOKEN_FEATURES
        self.entries = {feature: list(entries[feature]) for feature in features}
        self._ids = {
            feature: {entry: number for number, entry in enumerate(known, UNKNOWN + 1)}
            for feature, known in self.entries.items()
        }
        self._cached_token = lru_cache(maxsize=1 << 17)(self._encode_token)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Vocabulary, (self.entries,)  # The cache cannot cross processes, as in datasets.map.

    @classmethod
    def from_sentences(
        cls, sentences: Iterable[Sentence], min_count: int, max_size: int, trees: bool = False
    ) -> "Vocabulary":
        features = TOKEN_FEATURES + TREE_FEATURES if trees else TOKEN_FEATURES
        counts: dict[str, Counter[str]] = {feature: Counter() for feature in features}
        tokens: Counter[str] = Counter()
        for sentence in sentences:
            tokens.update(sentence.tokens)
            if trees and sentence.tokens:
                for feature, values in zip(TREE_FEATURES, _tree_features(sentence), strict=True):
                    counts[feature].update(values)
        for token, count in tokens.items():
            for feature, value in zip(TOKEN_FEATURES, _token_features(token), strict=True):
                counts[feature][value] += count
        return cls(
            {
                feature: [
                    value for value, count in found.most_common(max_size) if count >= min_count
                ]
                for feature, found in counts.items()
            }
        )

    def extended(self, other: "Vocabulary") -> "Vocabulary":
        """Its own entries keep their numbers."""
        both = {name: [*known, *other.entries[name]] for name, known in self.entries.items()}
        return Vocabulary({name: list(dict.fromkeys(each)) for name, each in both.items()})

    def numbers_of(self, other: "Vocabulary") -> list[list[int]]:
        """For each feature, what this vocabulary makes of each number of the other."""
        return [
            [UNKNOWN, *(ids.get(e) or ids.get(e.lower(), UNKNOWN) for e in other.entries[name])]
            for name, ids in self._ids.items()
        ]

    @property
    def sizes(self) -> list[int]:
        return [len(known) + 1 for known in self.entries.values()]

    def encode(self, sentences: Sequence[Sentence]) -> NDArray[np.int64]:
        """`[tokens, features]`, one sentence after another."""
        tokens = chain.from_iterable([sentence.tokens for sentence in sentences])
        packed = bytearray().join(map(self._cached_token, tokens))
        ids = np.frombuffer(packed, np.int64).reshape(-1, len(TOKEN_FEATURES))
        if not self._has_trees:
            return ids
        return np.hstack([ids, np.hstack([self._encode_tree(each) for each in sentences]).T])

    def _encode_token(self, token: str) -> bytes:
        """As bytes, which are joined far faster than numbers."""
        words, suffixes, prefixes, *_ = self._ids.values()
        word, suffix, prefix = _token_features(token)
        ids = words.get(word, UNKNOWN), suffixes.get(suffix, UNKNOWN), prefixes.get(prefix, UNKNOWN)
        return struct.pack("3q", *ids)

    def _encode_tree(self, sentence: Sentence) -> list[list[int]]:
        features = zip(TREE_FEATURES, _tree_features(sentence), strict=True)
        return [
            [self._ids[name].get(each, UNKNOWN) for each in values] for name, values in features
        ]

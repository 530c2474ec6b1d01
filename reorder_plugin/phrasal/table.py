"""The phrase table, with the reordering models that are learnt from the same alignment.

A grammar is such a table too. Its phrases may hold `GAPS`, and it has no reordering models.
"""

import logging
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.formats.moses import PhrasePair
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.array_file import (
    Arrays,
    pack_words,
    read_arrays,
    unpack_words,
    write_arrays,
)
from reorder_plugin.phrasal.extraction import (
    GAPS,
    TRANSLATION_SCORES,
    NumberedCorpus,
    score_phrases,
)
from reorder_plugin.phrasal.inputs import tokens_of
from reorder_plugin.phrasal.settings import (
    MAX_PHRASE_WORDS,
    MAX_SPAN,
    GrammarSettings,
    TableSettings,
)

logger = logging.getLogger(__name__)


class PhraseTable:
    """Phrases are nodes of two tries. native/phrasal/phrase_table.hpp describes the arrays."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.source_vocabulary = unpack_words(arrays["source_vocabulary"])
        self.target_vocabulary = unpack_words(arrays["target_vocabulary"])
        self.max_span: int = arrays["max_span"].item() if "max_span" in arrays else 0
        """The most words that a grammar's rule may cover with its gaps. 0 if this is none."""
        if not 0 <= self.max_span <= MAX_SPAN:
            raise ValueError("its longest span is out of range")
        self.native = _native.PhraseTable(
            (arrays["source_prefixes"], arrays["source_words"]),
            (arrays["target_prefixes"], arrays["target_words"]),
            (arrays["targets"], arrays["offsets"]),
            arrays["links"],
            arrays["scores"],
            arrays["jump_logits"],
            len(self.source_vocabulary),
            len(self.target_vocabulary),
        )

    @classmethod
    def extract(
        cls,
        pairs: Iterable[SentencePair],
        settings: TableSettings | None = None,
        grammar: GrammarSettings | None = None,
        only_for: Iterable[Sentence] = (),
    ) -> "PhraseTable":
        """Learn from aligned pairs, such as those of a `Bitext` with an alignment."""
        return cls.of(NumberedCorpus.encode(pairs, bool(grammar)), settings, grammar, only_for)

    @classmethod
    def of(
        cls,
        corpus: NumberedCorpus,
        settings: TableSettings | None = None,
        grammar: GrammarSettings | None = None,
        only_for: Iterable[Sentence] = (),
    ) -> "PhraseTable":
        settings, size = settings or TableSettings(), f"{len(corpus.links[1]) - 1:,}"
        logger.info("extracting %s from %s sentence pairs", "rules" if grammar else "phrases", size)
        arrays = {
            **score_phrases(corpus, settings, grammar, only_for),
            "source_vocabulary": pack_words(corpus.source_words),
            "target_vocabulary": pack_words(corpus.target_words),
            "jump_logits": np.zeros(0, np.float32),
        }
        if grammar:
            arrays["max_span"] = np.array(grammar.max_span)
        elif settings.maximum_entropy:
            from reorder_plugin.phrasal.jump_model import train_jump_model  # Loads SciPy.

            arrays["jump_logits"] = train_jump_model(corpus)
        return cls(arrays)

    @classmethod
    def load(cls, file: File) -> "PhraseTable":
        with read_arrays(file, "phrase table") as arrays:
            return cls(arrays)

    def save(self, file: File) -> None:
        write_arrays(file, self.arrays)

    def __len__(self) -> int:
        return len(self.arrays["targets"])

    def pairs(self, only_for: Iterable[Sentence | str] | None = None) -> Iterator[PhrasePair]:
        """All the entries, or those whose source phrase occurs in the sentences `only_for`."""
        sources = self._spell("source", self.source_vocabulary)
        targets = self._spell("target", self.target_vocabulary)
        offsets = self.arrays["offsets"].tolist()
        nodes = range(len(sources)) if only_for is None else self._matched(only_for)
        for node in sorted(nodes, key=sources.__getitem__):
            entries = slice(offsets[node], offsets[node + 1])
            for target, links, scores in zip(
                self.arrays["targets"][entries].tolist(),
                self.arrays["links"][entries].tolist(),
                np.exp(self.arrays["scores"][entries], dtype=np.float64).tolist(),
                strict=True,
            ):
                translation, reordering = scores[:TRANSLATION_SCORES], scores[TRANSLATION_SCORES:]
                yield PhrasePair(
                    sources[node], targets[target], translation, reordering, _unpack_links(links)
                )

    def _matched(self, sentences: Iterable[Sentence | str]) -> set[int]:
        """The source phrases that occur in these sentences. A gap stands for any words."""
        words = (self.source_vocabulary[word] for word in self.arrays["source_words"].tolist())
        keys = zip(self.arrays["source_prefixes"].tolist(), words, strict=True)
        children, found = {key: node for node, key in enumerate(keys)}, set()
        for tokens in map(tokens_of, sentences):
            for start in range(len(tokens)):
                nodes, in_gap = {-1}, set()
                for token in tokens[start : start + (self.max_span or MAX_PHRASE_WORDS)]:
                    in_gap |= _extended(nodes, GAPS, children)
                    nodes = _extended(nodes, [token], children) | in_gap
                    found |= nodes
        return found

    def _spell(self, side: str, vocabulary: list[str]) -> list[tuple[str, ...]]:
        prefixes, words = self.arrays[f"{side}_prefixes"], self.arrays[f"{side}_words"]
        phrases: list[tuple[str, ...]] = []
        for prefix, word in zip(prefixes.tolist(), words.tolist(), strict=True):
            phrases.append((*(phrases[prefix] if prefix >= 0 else ()), vocabulary[word]))
        return phrases


def _extended(
    nodes: set[int], words: Sequence[str], children: dict[tuple[int, str], int]
) -> set[int]:
    return {children[node, word] for node in nodes for word in words if (node, word) in children}


def _unpack_links(bits: int) -> list[tuple[int, int]]:
    """One byte for each target word, with one bit for each source word."""
    return sorted((bit % 8, bit // 8) for bit in range(bits.bit_length()) if bits >> bit & 1)

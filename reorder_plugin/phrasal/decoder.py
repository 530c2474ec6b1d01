"""Translating with a phrase table or a grammar, a language model and weights."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import MAX_TOKENS, Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import RESTORE_MODEL
from reorder_plugin.phrasal import _native
from reorder_plugin.phrasal.extraction import NumberedCorpus
from reorder_plugin.phrasal.inputs import (
    RECORD_WIDTH,
    SearchInput,
    Source,
    composed_word,
    inputs_of,
)
from reorder_plugin.phrasal.language_model import LanguageModel, estimate_ngrams
from reorder_plugin.phrasal.rows import Floats, Ints, Numbering, Rows, to_rows
from reorder_plugin.phrasal.settings import (
    AnyWeights,
    ChartWeights,
    GrammarSettings,
    SearchSettings,
    TableSettings,
    Weights,
)
from reorder_plugin.phrasal.table import PhraseTable

_MAX_NBEST = 100_000
_POPS_A_SPAN = 100
_NARROW_BEAM, _NARROW_POPS, _NARROW_POPS_A_SPAN = 20, 150, 25
_TABLE_NAME, _LANGUAGE_MODEL_NAME = "phrase_table.safetensors", "language_model.safetensors"


@dataclass(frozen=True, slots=True)
class Translation:
    text: str
    score: float
    features: Sequence[float]
    """In the order of the fields of the weights."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """The translations of a batch of inputs, one in each row. `words` index `vocabulary`."""

    inputs: Ints
    words: Rows
    features: Floats
    scores: Floats
    vocabulary: Numbering


class Decoder:
    """It searches with stacks for a phrase table, and with a chart for a grammar."""

    def __init__(self, table: PhraseTable, language_model: LanguageModel) -> None:
        self.table, self.language_model = table, language_model
        self.is_hierarchical = bool(table.max_span)
        self.weights_type: type[AnyWeights] = ChartWeights if self.is_hierarchical else Weights
        self._source_numbers = Numbering.of(table.source_vocabulary)
        self._target_numbers = Numbering.of(table.target_vocabulary)
        self._language_model_words = language_model.encode(table.target_vocabulary)

    @classmethod
    def train(
        cls,
        pairs: Iterable[SentencePair],
        table: TableSettings | None = None,
        language_model: LanguageModel | int = 4,
        grammar: GrammarSettings | None = None,
        only_for: Iterable[Sentence] = (),
    ) -> "Decoder":
        """Learn from aligned pairs. `language_model` is a model, or the order of one to estimate.

        With `grammar`, the decoder is hierarchical. The weights come from `tuning.tune`.
        With `only_for`, it is far smaller, and translates just those sentences, in any order.
        """
        if isinstance(language_model, LanguageModel):
            return cls(PhraseTable.extract(pairs, table, grammar, only_for), language_model)
        targets: list[str] = []

        def read_once() -> Iterator[SentencePair]:  # Another pass might parse or reorder again.
            for pair in pairs:
                targets.append(str(pair.target))
                yield pair

        # In this sequence, no step's working memory comes on top of a finished table.
        corpus = NumberedCorpus.encode(read_once(), bool(grammar))
        ngrams = estimate_ngrams(targets, language_model)
        targets.clear()
        phrases = PhraseTable.of(corpus, table, grammar, only_for)
        del corpus
        return cls(phrases, LanguageModel(ngrams))

    @classmethod
    def load(cls, folder: File) -> "Decoder":
        table = PhraseTable.load(Path(folder, _TABLE_NAME))
        return cls(table, LanguageModel.load(Path(folder, _LANGUAGE_MODEL_NAME)))

    def save(self, folder: Path) -> None:
        self.table.save(folder / _TABLE_NAME)
        self.language_model.save(folder / _LANGUAGE_MODEL_NAME)

    def is_unknown(self, word: str) -> bool:
        """Whether this source word, if a translation has it too, can only have passed through."""
        return composed_word(word) not in self._source_numbers or word not in self._target_numbers

    def narrowed(self, search: SearchSettings) -> SearchSettings | None:
        """A search that takes about a quarter of the time, unless this one is as narrow."""
        pops = _NARROW_POPS_A_SPAN if self.is_hierarchical else _NARROW_POPS
        narrow = replace(search, beam=min(search.beam, _NARROW_BEAM), pop_limit=pops)
        return narrow if self._pops(search) > pops else None

    def _pops(self, search: SearchSettings) -> int:
        return (search.pop_limit or _POPS_A_SPAN) if self.is_hierarchical else search.pops

    def translate(
        self, sources: Iterable[Source], weights: AnyWeights, search: SearchSettings, jobs: int = 1
    ) -> list[str]:
        """The best translation of each source."""
        return [best.text for (best,) in self.nbest(sources, weights, search, 1, jobs)]

    def nbest(
        self,
        sources: Iterable[Source],
        weights: AnyWeights,
        search: SearchSettings,
        count: int,
        jobs: int = 1,
    ) -> list[list[Translation]]:
        """From one to `count` different translations of each source, the best first."""
        if isinstance(sources, str):
            raise UsageError("expected several sentences, not one string", "Put it in a list.")
        layout = [
            [_pieces(each) for each in inputs_of(source, search.lattice_scoring)]
            for source in sources
        ]
        inputs = [piece for source in layout for pieces in source for piece in pieces]
        found = iter(_by_input(self.search(inputs, weights, search, count, jobs), len(inputs)))
        return [
            _best_distinct(
                [t for pieces in source for t in _joined([next(found) for _ in pieces])]
            )[:count]
            for source in layout
        ]

    def search(
        self,
        inputs: Sequence[SearchInput],
        weights: AnyWeights,
        search: SearchSettings,
        count: int,
        jobs: int,
    ) -> Candidates:
        """Up to `count` translations of each input, as arrays."""
        if not 1 <= count <= _MAX_NBEST:
            raise UsageError(f"cannot list {count} translations", f"Ask for 1 to {_MAX_NBEST:,}.")
        if self.is_hierarchical and any(each.edges for each in inputs):
            raise UsageError("a hierarchical system takes no lattices", "Give it sentences.")
        vocabulary = Numbering(self._target_numbers)  # Gains the words that may pass through.
        copies = to_rows(vocabulary.encode(each.tokens) for each in inputs)
        gained = map(composed_word, list(vocabulary)[len(self._target_numbers) :])
        number, unknown = self._source_numbers.get, len(self._source_numbers)
        limits = search.distortion_limit, search.beam, self._pops(search), search.translations
        vector = np.array(astuple(weights)[:-1], np.float32)
        try:
            rows, words, features, scores = _native.decode(
                self.table.native,
                self.language_model.native,
                np.concatenate([self._language_model_words, self.language_model.encode(gained)]),
                to_rows([number(composed_word(t), unknown) for t in i.tokens] for i in inputs),
                copies,
                to_rows((each.edges for each in inputs), RECORD_WIDTH),
                to_rows((each.swaps for each in inputs), RECORD_WIDTH),
                vector,
                _native.Limits(self.table.max_span, *limits, count),
                min(jobs, len(inputs)),
            )
        except ValueError as error:
            remedy = RESTORE_MODEL if self.is_hierarchical else "Correct the lattice."
            raise DataError(str(error), remedy) from error
        priors = np.array([each.log_probability for each in inputs], np.float32)[rows]
        features = np.column_stack([features.reshape(-1, len(vector)), priors])
        scores += weights.order_probability * priors
        return Candidates(rows, words, features, scores, vocabulary)


def _pieces(whole: SearchInput) -> list[SearchInput]:
    """An overlong sentence is translated in parts, which bounds the memory."""
    if whole.edges or len(whole.tokens) <= MAX_TOKENS:
        return [whole]
    starts = range(0, len(whole.tokens), MAX_TOKENS)
    return [SearchInput(whole.tokens[start : start + MAX_TOKENS]) for start in starts]


def _joined(pieces: list[list[Translation]]) -> list[Translation]:
    if len(pieces) == 1:
        return pieces[0]
    best = [translations[0] for translations in pieces]
    features = np.sum([each.features for each in best], axis=0).tolist()
    return [Translation(" ".join(t.text for t in best), sum(t.score for t in best), features)]


def _by_input(found: Candidates, count: int) -> list[list[Translation]]:
    vocabulary = list(found.vocabulary)
    words = [vocabulary[number] for number in found.words[0].tolist()]
    texts = (" ".join(words[start:end]) for start, end in pairwise(found.words[1].tolist()))
    lists: list[list[Translation]] = [[] for _ in range(count)]
    translations = map(Translation, texts, found.scores.tolist(), found.features.tolist())
    for row, translation in zip(found.inputs.tolist(), translations, strict=True):
        lists[row].append(translation)
    return lists


def _best_distinct(translations: list[Translation]) -> list[Translation]:
    best: dict[str, Translation] = {}
    for translation in sorted(translations, key=lambda each: -each.score):
        best.setdefault(translation.text, translation)
    return list(best.values())

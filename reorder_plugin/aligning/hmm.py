"""An HMM aligner whose jumps depend on the words, so that it needs no likeness of word order.

eflomal has one distribution of jumps for all words. On a distant pair that makes it lose or
misplace the function words, which are the ones that a reorderer must learn to move. No aligner
that installs with pip learns jumps for each word, so this one is our own. It also gives
posteriors, and the same links on every run.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning import _hmm
from reorder_plugin.aligning.evidence import Codes
from reorder_plugin.aligning.numbered_text import NumberedText
from reorder_plugin.aligning.symmetrize import Posteriors
from reorder_plugin.aligning.word_classes import Spelling, WordClasses
from reorder_plugin.core.overlap import overlapped
from reorder_plugin.core.progress import progress_bar

_FLOOR = 0.05
_MOST_TOKENS = 25_000_000  # The model learns from a sample of a larger corpus.
_MANY_PAIRS = 50_000
# Jumps are learnt between these numbers of pairs, counted through all passes, or from the second
# pass on. Any sooner, they would fix the mistakes of the first lexicon.
_FIRST_JUMP, _LAST_JUMP = 30_000, 300_000
_SMOOTHING_A_STEM, _PRIOR_POWER = 0.001, 0.75
_NO_EVIDENCE = np.zeros(0, np.uint8)


@dataclass(frozen=True)
class HmmModel:
    classes: WordClasses
    counts: NDArray[np.int64]
    """How often each side had each stem, `[sides, stems + 1]`. The last is 0, for new stems."""
    native: _hmm.Hmm

    @classmethod
    def untrained(cls, classes: WordClasses, counts: NDArray[np.int64]) -> "HmmModel":
        priors = np.maximum(counts, 1) ** _PRIOR_POWER
        priors /= (priors * (counts > 0)).sum(axis=1, keepdims=True)
        smoothing = _SMOOTHING_A_STEM * int(np.count_nonzero(counts)) / 2
        native = _hmm.Hmm(priors.astype(np.float32), smoothing, len(classes.features))
        return cls(classes, counts, native)


class HmmRun:
    """A model and a text. Without a `model`, it begins with an untrained one for that text."""

    def __init__(self, text: NumberedText, jobs: int, model: HmmModel | None = None) -> None:
        self.text, self._jobs, self.sample = text, jobs, text.sample(_MOST_TOKENS)
        words = [Spelling(*word) for word in text.words]
        if model is not None:
            self.model, self._types = model, model.classes.rows(words)
            return
        seen = np.bincount(text.read(self.sample)[0], minlength=len(words))
        classes = WordClasses.learned(words, seen.tolist())
        self._types, counts = classes.rows(words), np.zeros((2, len(classes.stems) + 1), np.int64)
        stems = self._types[:, 0].clip(max=len(classes.stems))
        sides = np.array([word.side for word in words])
        np.add.at(counts.reshape(-1), sides * counts.shape[1] + stems, seen)
        self.model = HmmModel.untrained(classes, counts)

    def train(self, evidence: Mapping[int, Codes]) -> None:
        """From the start, on the sample. A batch's size depends on the corpus alone."""
        self.model = HmmModel.untrained(self.model.classes, self.model.counts)
        text, count = self._native_text(self.sample, evidence), sum(map(len, self.sample))
        passes, size = 5 if count < _MANY_PAIRS else 3, min(max(16, count // 600), 256)
        with progress_bar("learning to align", passes * count) as advance:
            training = _hmm.HmmTraining(self.model.native, text, self._jobs)
            for done in range(0, passes * count, count):
                for start in range(0, count, size):
                    end = min(start + size, count)
                    training.learn(start, end, min(count, _FIRST_JUMP) <= done + start < _LAST_JUMP)
                    advance(end - start)
                training.finish_pass()

    def posteriors(
        self, parts: Iterable[tuple[list[range], Mapping[int, Codes]]]
    ) -> Iterator[Posteriors]:
        """Of each part's pairs. The next part is aligned while the caller takes this one."""
        texts, align = (self._native_text(*part) for part in parts), self.model.native.candidates
        ahead = int(self._jobs > 1)
        found = overlapped(lambda text: align(text, _FLOOR, self._jobs), texts, ahead)
        return chain.from_iterable(found)

    def rarity(self, pairs: list[range]) -> NDArray[np.float64]:
        """For each pair, the mean over its words of one over the count of the word's stem."""
        tokens, starts = self.text.read(pairs)
        stems = self._types[tokens, 0].clip(max=len(self.model.classes.stems))
        sides = np.repeat(np.arange(len(starts) - 1) % 2, np.diff(starts))
        sums = np.add.reduceat(1 / np.maximum(self.model.counts[sides, stems], 1), starts[:-1:2])
        return np.asarray(sums / np.diff(starts[::2]))

    def _native_text(self, pairs: list[range], evidence: Mapping[int, Codes]) -> _hmm.HmmText:
        codes = [evidence.get(pair, _NO_EVIDENCE) for pair in chain(*pairs)]
        starts = np.cumsum([0, *map(len, codes)], dtype=np.int64)
        return _hmm.HmmText(self._types, *self.text.read(pairs), np.concatenate(codes), starts)

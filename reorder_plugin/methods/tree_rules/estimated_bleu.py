"""The metric by which Genzel's variants 2 and 3 choose their rules."""

from collections.abc import Sequence

import numpy as np

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.permutation import Order, permute
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings
from reorder_plugin.phrasal.bleu import bleu, bleu_statistics
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.rows import Doubles
from reorder_plugin.phrasal.settings import SearchSettings, TableSettings, TuningSettings
from reorder_plugin.phrasal.tuning import tune

_BEAM, _POP_LIMIT, _TUNING_ROUNDS = 20, 60, 4


class EstimatedBleu:
    """BLEU of the reordered dev set, from a table of single words, which favours no word order.

    A rule changes few sentences, so each order of a sentence is translated only once.
    """

    def __init__(
        self, train: Bitext, dev: Sequence[SentencePair], settings: TreeRuleSettings
    ) -> None:
        # Lexicalised reordering would learn the original order, just as longer phrases would.
        single_words = TableSettings(max_source_words=1, lexicalised_reordering=False)
        self._decoder = Decoder.train(train, single_words)
        self._search = SearchSettings(settings.distortion_limit, _BEAM, _POP_LIMIT)
        self._sources, self._references = [p.source for p in dev], [p.target for p in dev]
        tuning = TuningSettings(rounds=_TUNING_ROUNDS, seed=settings.seed)
        tuned = tune(self._decoder, self._sources, self._references, self._search, tuning)
        self._weights = tuned.weights
        self._statistics: dict[tuple[int, str], Doubles] = {}

    def __call__(self, orders: Sequence[Order]) -> float:
        inputs = [
            (index, " ".join(permute(self._sources[index].tokens, order)))
            for index, order in enumerate(orders)
        ]
        if new := [each for each in inputs if each not in self._statistics]:
            lines = self._decoder.translate([text for _, text in new], self._weights, self._search)
            references = [self._references[index] for index, _ in new]
            self._statistics.update(zip(new, bleu_statistics(lines, references), strict=True))
        return bleu(np.sum([self._statistics[each] for each in inputs], axis=0))

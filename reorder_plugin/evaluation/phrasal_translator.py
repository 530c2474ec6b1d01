"""The phrase-based systems of a comparison. They differ in nothing but the source order."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.evaluation.cache import Cache, result_in
from reorder_plugin.evaluation.config import PhrasalConfig
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.orders import Orders
from reorder_plugin.evaluation.runs import HYPOTHESES_NAME, Run
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.language_model import LanguageModel
from reorder_plugin.phrasal.settings import Weights
from reorder_plugin.phrasal.table import PhraseTable
from reorder_plugin.phrasal.tuning import tune

logger = logging.getLogger(__name__)

_MODEL_NAME = "model.safetensors"


class PhrasalTranslator:
    name = "phrasal"
    translates_ceiling = True

    def __init__(
        self, config: PhrasalConfig, corpus: SharedCorpus, cache: Cache, jobs: int
    ) -> None:
        self._config, self._corpus, self._cache, self._jobs = config, corpus, cache, jobs
        self._loaded: dict[Path, Decoder] = {}

    def run(self, orders: Orders, seed: int) -> Run:
        return self._decode(orders, seed, self._config.search.distortion_limit)

    def run_by_distortion_limit(self, orders: Orders, seed: int) -> dict[int, Run]:
        limits = {self._config.search.distortion_limit, *self._config.other_distortion_limits}
        return {limit: self._decode(orders, seed, limit) for limit in sorted(limits)}

    def _decode(self, orders: Orders, seed: int, limit: int) -> Run:
        weights, dev_bleu = self._tuned(orders, seed)
        search = replace(self._config.search, distortion_limit=limit)

        def decode(draft: Path) -> float:
            decoder, sources = (
                self._decoder(orders),
                [p.source for p in self._pairs(orders, "test")],
            )
            start = time.process_time()
            lines = list(decoder.translate(sources, weights, search, jobs=self._jobs))
            seconds = time.process_time() - start
            write_lines(draft / HYPOTHESES_NAME, lines)
            return seconds

        test = self._corpus.sources["test"], orders.files["test"]
        folder = self._cache.folder(
            "phrasal", [self._inputs(orders), test, weights, search], decode
        )
        return Run(folder / HYPOTHESES_NAME, result_in(folder), dev_bleu)

    def _tuned(self, orders: Orders, seed: int) -> tuple[Weights, float]:
        """The weights, and their BLEU on dev."""
        search, tuning = self._config.search, replace(self._config.tuning, seed=seed)

        def tuned() -> tuple[dict[str, float], float]:
            decoder, pairs = self._decoder(orders), list(self._pairs(orders, "dev"))
            logger.info("tuning the phrasal system of %s, seed %d", orders.name, seed)
            sources, references = [p.source for p in pairs], [p.target for p in pairs]
            with _without_a_line_a_round():
                found = tune(decoder, sources, references, search, tuning, jobs=self._jobs)
            return asdict(found.weights), found.bleu

        dev = self._corpus.bitext("dev"), orders.files["dev"]
        inputs = [self._inputs(orders), dev, search, tuning]
        weights, bleu = self._cache.value("tuning", inputs, tuned)
        return Weights(**weights), bleu

    def _inputs(self, orders: Orders) -> tuple[object, object]:
        """Those of the phrase table, and those of the language model."""
        train = self._corpus.bitext("train", self._corpus.phrase_links)
        table = train, orders.files["train"], self._config.table
        return table, (train.target, self._config.language_model_order)

    def _decoder(self, orders: Orders) -> Decoder:
        def extract(draft: Path) -> None:
            PhraseTable.extract(self._pairs(orders, "train"), self._config.table).save(
                draft / _MODEL_NAME
            )

        def estimate(draft: Path) -> None:
            sentences = read_sentences(self._corpus.targets["train"])
            LanguageModel.estimate(sentences, self._config.language_model_order).save(
                draft / _MODEL_NAME
            )

        for_table, for_language = self._inputs(orders)
        table = self._cache.folder("table", for_table, extract) / _MODEL_NAME
        if table not in self._loaded:
            language = self._cache.folder("language-model", for_language, estimate) / _MODEL_NAME
            self._loaded = {table: Decoder(PhraseTable.load(table), LanguageModel.load(language))}
        return self._loaded[table]

    def _pairs(self, orders: Orders, split: str) -> Iterator[SentencePair]:
        pairs = self._corpus.bitext(split, self._corpus.phrase_links)
        for pair, order in zip(pairs, read_orders(orders.files[split]), strict=True):
            yield pair.reordered(order)


@contextmanager
def _without_a_line_a_round() -> Iterator[None]:
    """Hundreds of those would bury the lines that say what is left."""
    rounds = logging.getLogger("reorder_plugin.phrasal.mira")
    rounds.disabled = True
    try:
        yield
    finally:
        rounds.disabled = False

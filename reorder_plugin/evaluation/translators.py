"""The translation systems that a comparison trains on each reorderer's orders."""

import logging
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Protocol

from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.evaluation import fairseq_commands
from reorder_plugin.evaluation.cache import Cache, result_in
from reorder_plugin.evaluation.config import BASELINE, PhrasalConfig, TransformerConfig
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.orders import Orders
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.settings import Weights
from reorder_plugin.phrasal.tuning import tune

logger = logging.getLogger(__name__)

_HYPOTHESES_NAME = "hypotheses"


@dataclass(frozen=True)
class Run:
    """One translation of the test set."""

    hypotheses: Path
    seconds: float
    dev_bleu: float | None = None


class Translator(Protocol):
    name: str
    translates_ceiling: bool

    def run(self, orders: Orders, seed: int) -> Run: ...

    def run_by_distortion_limit(self, orders: Orders, seed: int) -> dict[int, Run]: ...


class PhrasalTranslator:
    """Its systems differ in nothing but the source order."""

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
            decoder = self._decoder(orders)
            sources = [pair.source for pair in self._pairs(orders, "test")]
            start = time.process_time()
            lines = list(decoder.translate(sources, weights, search, jobs=self._jobs))
            seconds = time.process_time() - start
            write_lines(draft / _HYPOTHESES_NAME, lines)
            return seconds

        test = self._corpus.sources["test"], orders.files["test"]
        folder = self._cache.folder(
            "phrasal", [self._inputs(orders), test, weights, search], decode
        )
        return Run(folder / _HYPOTHESES_NAME, result_in(folder), dev_bleu)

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
        def train(draft: Path) -> None:
            pairs, config = self._pairs(orders, "train"), self._config
            Decoder.train(pairs, config.table, config.language_model_order).save(draft)

        folder = self._cache.folder("decoder", self._inputs(orders), train)
        if folder not in self._loaded:
            self._loaded = {folder: Decoder.load(folder)}
        return self._loaded[folder]

    def _pairs(self, orders: Orders, split: str) -> Iterator[SentencePair]:
        pairs = self._corpus.bitext(split, self._corpus.phrase_links)
        for pair, order in zip(pairs, read_orders(orders.files[split]), strict=True):
            yield pair.reordered(order)


@contextmanager
def _without_a_line_a_round() -> Iterator[None]:
    """Hundreds of those would bury the lines that say what is left."""
    rounds = logging.getLogger("reorder_plugin.phrasal.tuning")
    rounds.disabled = True
    try:
        yield
    finally:
        rounds.disabled = False


class TransformerTranslator:
    """Each of its systems gets the same size, number of updates and seed."""

    def __init__(
        self, config: TransformerConfig, mode: str, corpus: SharedCorpus, cache: Cache
    ) -> None:
        self.name = "transformer" if mode == "text" else f"transformer-{mode}"
        # The other modes are no input of this one, so adding a mode runs only that mode.
        self._config, self._mode = replace(config, modes=("text",), ceiling_modes=()), mode
        self.translates_ceiling = mode in config.ceiling_modes
        self._corpus, self._cache = corpus, cache

    def run(self, orders: Orders, seed: int) -> Run:
        mode = "text" if orders.name == BASELINE else self._mode  # The plain Transformer.
        inputs = self._corpus.sources, self._corpus.targets, orders.files, self._config, mode, seed
        work = self._cache.place("transformer-training", inputs)  # Kept, so that it can resume.

        def translate(draft: Path) -> float:
            logger.info("training the %s of %s, seed %d, in %s", self.name, orders.name, seed, work)
            self._train(work, orders, mode, seed)
            start = _seconds_of_children()
            write_lines(draft / _HYPOTHESES_NAME, fairseq_commands.generate(work))
            return _seconds_of_children() - start

        folder = self._cache.folder("transformer", inputs, translate)
        return Run(folder / _HYPOTHESES_NAME, result_in(folder))

    def run_by_distortion_limit(self, orders: Orders, seed: int) -> dict[int, Run]:
        return {}

    def _train(self, work: Path, orders: Orders, mode: str, seed: int) -> None:
        if not (work / fairseq_commands.CHECKPOINT).exists():
            shutil.rmtree(work, ignore_errors=True)
            work.mkdir(parents=True)
            for split in SPLITS:  # The flag is a list with commas, which a path may hold too.
                shutil.copyfile(orders.files[split], work / split)
            flags = f"--orders={','.join(SPLITS)}", f"--reorder-mode={mode}"
            fairseq_commands.preprocess(work, self._corpus.folder, *flags)
        fairseq_commands.train(work, self._config.updates, f"--seed={seed}", *self._flags())

    def _flags(self) -> list[str]:
        config = self._config
        sizes = {
            "layers": config.layers,
            "embed-dim": config.width,
            "ffn-embed-dim": config.feed_forward,
            "attention-heads": config.heads,
        }
        return [
            *(
                f"--{side}-{name}={size}"
                for side in ("encoder", "decoder")
                for name, size in sizes.items()
            ),
            "--arch=preordered_transformer",
            "--criterion=label_smoothed_cross_entropy",
            "--label-smoothing=0.1",
            f"--dropout={config.dropout}",
            f"--lr={config.learning_rate}",
            f"--max-tokens={config.max_tokens}",
        ]


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system

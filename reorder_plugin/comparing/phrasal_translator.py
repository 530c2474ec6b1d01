"""The phrasal and hierarchical systems of a comparison, and their combinations."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from reorder_plugin.aligning.aligner import EFLOMAL
from reorder_plugin.comparing.cache import Cache, result_in
from reorder_plugin.comparing.config import (
    HIERARCHICAL,
    PERMUTED,
    CombinationConfig,
    PhrasalConfig,
)
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.orders import Orders
from reorder_plugin.comparing.translators import HYPOTHESES_NAME, TranslationRun, TranslationRuns
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines
from reorder_plugin.phrasal.consensus import select_consensus, tune_consensus
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.multi_input import Member, choose_input, tune_inputs
from reorder_plugin.phrasal.settings import (
    AnyWeights,
    ChartWeights,
    SearchSettings,
    TuningSettings,
    Weights,
)
from reorder_plugin.phrasal.tuning import tune
from reorder_plugin.systems.training import reordered_pairs, write_links

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class _System:
    orders: Orders
    search: SearchSettings
    tuning: TuningSettings


class PhrasalTranslator:
    """Its systems differ in nothing but the source order, and the links that are made in it."""

    def __init__(
        self,
        name: str,
        config: PhrasalConfig,
        original: Orders,
        corpus: SharedCorpus,
        cache: Cache,
        jobs: int,
    ) -> None:
        self.name, self._original = name, original.files["train"]
        self._config, self._corpus, self._cache, self._jobs = config, corpus, cache, jobs
        self._grammar = config.grammar if name == HIERARCHICAL else None
        self._loaded: dict[Path, Decoder] = {}

    def translates(self, orders: Orders) -> bool:
        return not (self._grammar and orders.lattice)

    def runs(self, orders: Orders, seeds: Sequence[int]) -> TranslationRuns:
        """Each distortion limit is tuned by itself."""
        runs: TranslationRuns = {}
        for seed in seeds:
            for system in self._systems(orders, seed):
                limit = None if self._grammar else system.search.distortion_limit
                runs.setdefault(limit, {})[seed] = self._run(system, "test")
        return runs

    def combined(
        self, config: CombinationConfig, members: Sequence[Orders], seeds: Sequence[int]
    ) -> TranslationRuns:
        """Each seed combines the members' systems of that seed, at the main limit."""
        combine = self._consensus if config.method == "consensus" else self._multi_input
        by_seed = {
            seed: combine(config.name, [self._systems(each, seed)[0] for each in members])
            for seed in seeds
        }
        return {self._config.search.distortion_limit: by_seed}

    def _systems(self, orders: Orders, seed: int) -> list[_System]:
        tuning = replace(self._config.tuning, seed=seed)
        searches = [self._config.search] if self._grammar else self._config.searches(orders.lattice)
        return [_System(orders, search, tuning) for search in searches]

    def _run(self, system: _System, split: str) -> TranslationRun:
        weights, dev_bleu = self._tuned(system)

        def prepare() -> Callable[[], list[str]]:
            decoder, sources, search = self._member(system, split)
            return lambda: decoder.translate(sources, weights, search, self._jobs)

        return self._timed([self._inputs(system, split), weights], prepare, dev_bleu)

    def _timed(
        self, inputs: object, prepare: Callable[[], Callable[[], list[str]]], dev_bleu: float
    ) -> TranslationRun:
        """`prepare` loads what is needed, and returns the translating, which alone is timed."""

        def decode(draft: Path) -> float:
            translate = prepare()
            start = time.process_time()
            lines = translate()
            seconds = time.process_time() - start
            write_lines(draft / HYPOTHESES_NAME, lines)
            return seconds

        folder = self._cache.folder("phrasal", inputs, decode)
        return TranslationRun(folder / HYPOTHESES_NAME, result_in(folder), dev_bleu)

    def _tuned(self, system: _System) -> tuple[AnyWeights, float]:
        """The weights, and their BLEU on dev."""

        def tuned() -> tuple[dict[str, float], float, tuple[float, ...]]:
            decoder, sources, search = self._member(system, "dev")
            with self._tuning(system.orders.name, system):
                found = tune(
                    decoder, sources, self._references(), search, system.tuning, jobs=self._jobs
                )
            return asdict(found.weights), found.bleu, found.history

        weights, bleu, _ = self._cache.value("tuning", self._tuning_inputs([system]), tuned)
        return (ChartWeights if self._grammar else Weights)(**weights), bleu

    def _multi_input(self, name: str, systems: Sequence[_System]) -> TranslationRun:
        def tuned() -> tuple[list[list[float]], float]:
            own = [self._tuned(each)[0] for each in systems]
            members = [self._member(each, "dev") for each in systems]
            with self._tuning(name, systems[0]):
                weights, bleu = tune_inputs(
                    members, own, self._references(), systems[0].tuning, self._jobs
                )
            return weights.tolist(), bleu

        def prepare() -> Callable[[], list[str]]:
            members = [self._member(each, "test") for each in systems]
            return lambda: choose_input(members, np.array(weights), self._jobs)

        weights, bleu = self._cache.value("multi-input", self._tuning_inputs(systems), tuned)
        return self._timed([[self._inputs(s, "test") for s in systems], weights], prepare, bleu)

    def _consensus(self, name: str, systems: Sequence[_System]) -> TranslationRun:
        def tuned() -> tuple[list[float], float]:
            outputs = [list(read_lines(self._run(each, "dev").hypotheses)) for each in systems]
            with self._tuning(name, systems[0]):
                weights, bleu = tune_consensus(outputs, self._references(), systems[0].tuning)
            return weights.tolist(), bleu

        def prepare() -> Callable[[], list[str]]:
            outputs = [list(read_lines(run.hypotheses)) for run in runs]
            return lambda: select_consensus(outputs, weights)

        weights, bleu = self._cache.value("consensus", self._tuning_inputs(systems), tuned)
        runs = [self._run(each, "test") for each in systems]
        chosen = self._timed([[run.hypotheses for run in runs], weights], prepare, bleu)
        return replace(chosen, seconds=chosen.seconds + sum(run.seconds for run in runs))

    @contextmanager
    def _tuning(self, name: str, system: _System) -> Iterator[None]:
        """One line. With a line a round, hundreds would bury those that say what is left."""
        where = f"seed {system.tuning.seed}"
        where += "" if self._grammar else f", limit {system.search.distortion_limit}"
        logger.info("tuning the %s system of %s, %s", self.name, name, where)
        rounds = logging.getLogger("reorder_plugin.phrasal.tuning")
        rounds.disabled = True
        try:
            yield
        finally:
            rounds.disabled = False

    def _references(self) -> list[str]:
        return [str(pair.target) for pair in self._corpus.bitext("dev")]

    def _tuning_inputs(self, systems: Sequence[_System]) -> object:
        each = [self._inputs(system, "dev") for system in systems]
        return each, self._corpus.targets["dev"], systems[0].tuning

    def _inputs(self, system: _System, split: str) -> object:
        """All that a system's translation of a split depends on, but the weights."""
        orders = system.orders
        text = self._corpus.sources[split], orders.files[split], orders.inputs.get(split)
        return self._table_inputs(system), text, system.search

    def _member(self, system: _System, split: str) -> Member:
        return self._decoder(system), system.orders.sources(self._corpus, split), system.search

    def _table_inputs(self, system: _System) -> object:
        config, train = self._config, self._corpus.bitext("train")
        aligned = train, self._links(system), self._training_orders(system)
        return aligned, config.table, config.language_model_order, *filter(None, [self._grammar])

    def _training_orders(self, system: _System) -> Path:
        """A lattice holds the original order too, and Elming's table is learnt from that."""
        return self._original if system.orders.lattice else system.orders.files["train"]

    def _links(self, system: _System) -> Path:
        """Those of the training set, in the original indices."""
        if self.name == PERMUTED and self._corpus.phrase_links:
            return self._corpus.phrase_links
        train, aligner = self._corpus.bitext("train"), self._config.aligner
        orders = self._original if self.name == PERMUTED else self._training_orders(system)
        # eflomal samples at random. TranslationRun once for all seeds, its luck would pass for a gain.
        inputs = train, orders, aligner, system.tuning.seed if aligner == EFLOMAL else None

        def align(draft: Path) -> None:
            write_links(train, orders, aligner, draft / "train.align")

        return self._cache.folder("phrase-links", inputs, align) / "train.align"

    def _decoder(self, system: _System) -> Decoder:
        def train(draft: Path) -> None:
            self._loaded.clear()
            aligned = self._corpus.bitext("train", {"train": self._links(system)})
            pairs, config = reordered_pairs(aligned, self._training_orders(system)), self._config
            decoder = Decoder.train(pairs, config.table, config.language_model_order, self._grammar)
            decoder.save(draft)

        folder = self._cache.folder("decoder", self._table_inputs(system), train)
        if folder not in self._loaded:
            self._loaded.clear()  # First, so that two are never in memory for this.
            self._loaded[folder] = Decoder.load(folder)
        return self._loaded[folder]

"""The phrasal and hierarchical systems of a comparison, and their combinations."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from reorder_plugin.aligning.aligner import EFLOMAL
from reorder_plugin.comparing.cache import result_in
from reorder_plugin.comparing.config import (
    BASELINE,
    HIERARCHICAL,
    PERMUTED,
    CombinationConfig,
    ReordererConfig,
)
from reorder_plugin.comparing.orders import Orders
from reorder_plugin.comparing.translators import (
    HYPOTHESES_NAME,
    TranslationRun,
    TranslationRuns,
    Translator,
    Workbench,
)
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.multi_input import Member
from reorder_plugin.phrasal.settings import AnyWeights, ChartWeights, PhrasalSettings, Weights
from reorder_plugin.phrasal.tuning import tune
from reorder_plugin.systems.combination import TunedMember, translate_combined, tune_combination
from reorder_plugin.systems.training import DecoderPlan

logger = logging.getLogger(__name__)

# Rough CPU seconds for a source word of long sentences.
_EFLOMAL, _HMM, _EXTRACTING, _WARMING_UP, _DECODING_A_POP = 1e-4, 2.5e-5, 1e-5, 5e-4, 1.7e-7
_TUNING_A_CHART, _DECODING_A_CHART, _SCORING = 4e-3, 4e-4, 6e-5
_DEV_TRANSLATIONS = 8  # A tuning's full rounds, with their n-best lists.


def translators(name: str, bench: Workbench) -> list[Translator]:
    return [PhrasalTranslator(name, bench)]


@dataclass(frozen=True)
class _System:
    orders: Orders
    settings: PhrasalSettings
    plan: DecoderPlan


class PhrasalTranslator:
    """Its systems differ in nothing but the source order, and the links that are made in it."""

    def __init__(self, name: str, bench: Workbench) -> None:
        self.name, self._is_hierarchical = name, name == HIERARCHICAL
        self._experiment, config = bench.experiment, bench.experiment.phrasal
        self._config = replace(
            config, align_encoder=str(bench.corpus.encoder(config.align_encoder))
        )
        self._corpus, self._cache, self._jobs = bench.corpus, bench.cache, bench.jobs
        self._loaded: dict[Path, Decoder] = {}

    def translates(self, orders: Orders) -> bool:
        return not (self._is_hierarchical and orders.lattice)

    def runs(self, orders: Orders, seeds: Sequence[int]) -> TranslationRuns:
        """Each distortion limit is tuned by itself."""
        runs: TranslationRuns = {}
        for seed in seeds:
            for system in self._systems(orders, seed):
                limit = None if self._is_hierarchical else system.settings.search.distortion_limit
                runs.setdefault(limit, {})[seed] = self._run(system)
        self._loaded.clear()  # The next reorderer may need the memory.
        return runs

    def combined(
        self, config: CombinationConfig, members: Sequence[Orders], seeds: Sequence[int]
    ) -> TranslationRuns:
        """Each seed combines the members' systems of that seed, at the main limit."""
        by_seed = {
            seed: self._combined(config, [self._systems(each, seed)[0] for each in members])
            for seed in seeds
        }
        self._loaded.clear()
        return {self._config.search.distortion_limit: by_seed}

    def seconds(self, entries: Sequence[ReordererConfig], words: Mapping[str, int]) -> float:
        seeds, total = len(self._experiment.seeds), 0.0
        aligning = seeds * _EFLOMAL if self._config.aligner == EFLOMAL else _HMM
        for entry in entries:
            if self._is_hierarchical and entry.lattice:
                continue
            total += (aligning + _EXTRACTING) * words["train"]
            systems = self._config.systems(self.name, entry.lattice)
            systems += systems[:1] * sum(entry.name in c.of for c in self._experiment.combinations)
            for settings in systems:
                decoding = settings.search.pops * _DECODING_A_POP
                tuning = _WARMING_UP + _DEV_TRANSLATIONS * decoding
                if self._is_hierarchical:
                    decoding, tuning = _DECODING_A_CHART, _TUNING_A_CHART
                each = tuning * words["dev"] + (decoding + _SCORING) * words["test"]
                total += seeds * entry.nbest * each
        return total

    def _systems(self, orders: Orders, seed: int) -> list[_System]:
        all_settings = self._config.systems(self.name, orders.lattice, seed)
        if self._config.aligner == EFLOMAL:  # Each seed aligns again, and has another table.
            self._loaded.clear()
        links = self._corpus.phrase_links if self.name == PERMUTED else None
        train = replace(self._corpus.bitext("train"), alignment=links)
        # Without orders, the baseline shares its links with lattices and with permuted systems.
        in_order = None if orders.name == BASELINE else orders.files["train"]
        plan = DecoderPlan.of(train, in_order, all_settings[0], self._cache.folder)
        plan = replace(plan, only_for=(self._corpus.bitext("dev"), self._corpus.bitext("test")))
        return [_System(orders, settings, plan) for settings in all_settings]

    def _run(self, system: _System) -> TranslationRun:
        weights, dev_bleu = self._tuned(system)

        def prepare() -> Callable[[], list[str]]:
            decoder, sources, search = self._member(system, "test")
            return partial(decoder.translate, sources, weights, search, self._jobs)

        return self._timed([self._inputs(system, "test"), weights], prepare, dev_bleu)

    def _combined(self, config: CombinationConfig, systems: Sequence[_System]) -> TranslationRun:
        own = [self._tuned(each)[0] for each in systems]

        def members(split: str) -> list[TunedMember]:
            return list(zip((self._member(each, split) for each in systems), own, strict=True))

        def tuned() -> tuple[list[list[float]], float]:
            with self._tuning(config.name, settings := systems[0].settings):
                weights, bleu = tune_combination(
                    config.method, members("dev"), self._references(), settings.tuning, self._jobs
                )
            return weights.tolist(), bleu

        def prepare() -> Callable[[], list[str]]:
            given = config.method, members("test"), np.array(weights), self._jobs
            return partial(translate_combined, *given)

        weights, bleu = self._cache.value(config.method, self._tuning_inputs(systems), tuned)
        inputs = [self._inputs(each, "test") for each in systems], own, weights
        return self._timed(inputs, prepare, bleu)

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
            with self._tuning(system.orders.name, settings := system.settings):
                found = tune(
                    decoder, sources, self._references(), search, settings.tuning, jobs=self._jobs
                )
            return asdict(found.weights), found.bleu, found.history

        weights, bleu, _ = self._cache.value("tuning", self._tuning_inputs([system]), tuned)
        return (ChartWeights if self._is_hierarchical else Weights)(**weights), bleu

    @contextmanager
    def _tuning(self, name: str, settings: PhrasalSettings) -> Iterator[None]:
        """One line. With a line a round, hundreds would bury those that say what is left."""
        where = f"seed {settings.tuning.seed}"
        where += "" if self._is_hierarchical else f", limit {settings.search.distortion_limit}"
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
        return each, self._corpus.targets["dev"], systems[0].settings.tuning

    def _inputs(self, system: _System, split: str) -> object:
        """All that a system's translation of a split depends on, but the weights."""
        orders = system.orders
        text = self._corpus.sources[split], orders.files[split], orders.inputs.get(split)
        return system.plan, text, system.settings.search

    def _member(self, system: _System, split: str) -> Member:
        sources = system.orders.sources(self._corpus, split)
        return self._decoder(system.plan), sources, system.settings.search

    def _decoder(self, plan: DecoderPlan) -> Decoder:
        if self._cache.place("decoder", plan) not in self._loaded:
            self._loaded.clear()  # First, so that two are never in memory for this.
            folder = self._cache.folder("decoder", plan, lambda draft: plan.build().save(draft))
            self._loaded[folder] = Decoder.load(folder)
        return self._loaded[self._cache.place("decoder", plan)]

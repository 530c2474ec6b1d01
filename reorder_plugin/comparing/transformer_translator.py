"""The Transformers of a comparison, trained and run by fairseq's own commands."""

import logging
import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import sacrebleu

from reorder_plugin.comparing import fairseq_commands
from reorder_plugin.comparing.cache import result_in
from reorder_plugin.comparing.config import BASELINE, CEILING, ReordererConfig
from reorder_plugin.comparing.fairseq_commands import CHECKPOINT
from reorder_plugin.comparing.orders import Orders
from reorder_plugin.comparing.transformer_recipe import decoding_flags, training_flags
from reorder_plugin.comparing.transformer_training import has_converged, train_with_checks
from reorder_plugin.comparing.translators import (
    HYPOTHESES_NAME,
    TranslationRun,
    TranslationRuns,
    Translator,
    Workbench,
)
from reorder_plugin.core.user_dir import require_fairseq
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines
from reorder_plugin.text.tools import learn_subwords

logger = logging.getLogger(__name__)

_PIECES, _FINAL = "pieces.model", "checkpoints/final.pt"
_TRAINING_A_WEIGHT = 3e-10  # Rough CPU seconds, for each token that is trained on.
_UPDATES_TO_CONVERGE = 20_000  # A guess, for the forecast alone.


def translators(_: str, bench: Workbench) -> list[Translator]:
    require_fairseq()
    modes = dict.fromkeys(bench.experiment.transformer.modes)
    return [TransformerTranslator(mode, bench) for mode in modes]


class TransformerTranslator:
    """Each of its systems gets the same size, seed and rule for stopping."""

    def __init__(self, mode: str, bench: Workbench) -> None:
        self.name = "transformer" if mode == "text" else f"transformer-{mode}"
        self._config, self._mode, self._experiment = (
            bench.experiment.transformer,
            mode,
            bench.experiment,
        )
        self._corpus, self._cache = bench.corpus, bench.cache

    def translates(self, orders: Orders) -> bool:
        takes_ceiling = self._mode in self._config.ceiling_modes
        return not orders.inputs and (orders.name != CEILING or takes_ceiling)

    def seconds(self, entries: Sequence[ReordererConfig], words: Mapping[str, int]) -> float:
        config = self._config
        trained = {
            BASELINE: self._mode == config.modes[0],
            CEILING: self._mode in config.ceiling_modes,
        }
        systems = sum(trained.get(each.name, not each.has_several_inputs) for each in entries)
        weights = config.layers * config.width * (12 * config.width + 4 * config.feed_forward)
        tokens = (config.updates or min(config.budget, _UPDATES_TO_CONVERGE)) * config.max_tokens
        return systems * len(self._experiment.seeds) * tokens * weights * _TRAINING_A_WEIGHT

    def runs(self, orders: Orders, seeds: Sequence[int]) -> TranslationRuns:
        return {None: {seed: self._run(orders, seed) for seed in seeds}}

    def on_dev(self, orders: Orders, seed: int) -> dict[str, Any]:
        """Train a system, and give its `dev_bleu` and its `training`. It sees no test set."""
        inputs, config = self._inputs(orders, seed), self._config
        work = self._cache.place("transformer-training", inputs)  # Kept, so that it can resume.

        @fairseq_commands.in_one_process()
        def measure() -> dict[str, Any]:
            logger.info("training the %s of %s, seed %d, in %s", self.name, orders.name, seed, work)
            if not (work / CHECKPOINT).exists():
                self._preprocess(work, orders)
            training = self._train(work, seed)
            return {"dev_bleu": self._dev_bleu(work, _FINAL), "training": training}

        return dict(self._cache.value("transformer-dev", [inputs, decoding_flags(config)], measure))

    def _run(self, orders: Orders, seed: int) -> TranslationRun:
        on_dev, inputs = self.on_dev(orders, seed), self._inputs(orders, seed)
        work, flags = (
            self._cache.place("transformer-training", inputs),
            decoding_flags(self._config),
        )

        def translate(draft: Path) -> float:
            start = _seconds_of_children()
            write_lines(draft / HYPOTHESES_NAME, self._generate(work, _FINAL, "test", flags))
            return _seconds_of_children() - start

        folder = self._cache.folder("transformer", [inputs, flags], translate)
        return TranslationRun(folder / HYPOTHESES_NAME, result_in(folder), **on_dev)

    def _inputs(self, orders: Orders, seed: int) -> list[object]:
        """All that decides a training."""
        config, corpus = self._config, self._corpus
        stopping = config.patience, config.average, self._experiment.bleu_tokenize
        data = corpus.sources, corpus.targets, orders.files, self._mode_for(orders), config.pieces
        return [data, training_flags(config), stopping, seed]

    def _mode_for(self, orders: Orders) -> str:
        return "text" if orders.name == BASELINE else self._mode  # The plain Transformer.

    def _preprocess(self, work: Path, orders: Orders) -> None:
        shutil.rmtree(work, ignore_errors=True)
        work.mkdir(parents=True)
        for split in SPLITS:  # The flag is a list with commas, which a path may hold too.
            shutil.copyfile(orders.files[split], work / split)
        flags = [
            f"--orders={','.join(SPLITS)}",
            f"--reorder-mode={self._mode_for(orders)}",
        ]
        sides = self._corpus.sources, self._corpus.targets
        if pieces := self._config.pieces:
            learn_subwords([side["train"] for side in sides], pieces, work / _PIECES)
            flags += [f"--sentencepiece-model={_PIECES}", "--joined-dictionary"]
        fairseq_commands.preprocess(work, self._corpus.folder, "--format=text", *flags, sides=sides)

    def _train(self, work: Path, seed: int) -> dict[str, Any]:
        flags = f"--seed={seed}", *training_flags(self._config)
        curve, best = train_with_checks(
            work,
            self._config,
            lambda updates: fairseq_commands.train(work, *flags, f"--max-update={updates}"),
            lambda: self._dev_bleu(work, CHECKPOINT, is_quick=True),
        )
        if len(best) == 1:
            shutil.copyfile(best[0], work / _FINAL)
        else:
            from reorder_plugin.fairseq_ext.averaging import write_average

            write_average(best, work / _FINAL)
        converged = has_converged(curve, self._config.patience)
        return {"updates": curve[-1][0], "converged": converged, "dev_curve": curve}

    def _dev_bleu(self, work: Path, checkpoint: str, is_quick: bool = False) -> float:
        """A quick check is greedy, and without `generate_flags`, so that those do not retrain."""
        flags = decoding_flags(
            replace(self._config, generate_flags="--beam=1") if is_quick else self._config
        )
        lines = self._generate(work, checkpoint, "dev", flags)
        references, tokenize = (
            list(read_lines(self._corpus.targets["dev"])),
            self._experiment.bleu_tokenize,
        )
        return sacrebleu.corpus_bleu(lines, [references], force=True, tokenize=tokenize).score

    def _generate(self, work: Path, checkpoint: str, split: str, flags: Sequence[str]) -> list[str]:
        batch = self._config.max_tokens
        return fairseq_commands.generate(work, checkpoint, split, *flags, max_tokens=batch)


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system

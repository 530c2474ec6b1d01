"""What a comparison asks of a translation system, and the Transformer as one."""

import logging
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.evaluation import fairseq_commands
from reorder_plugin.evaluation.cache import Cache, result_in
from reorder_plugin.evaluation.config import BASELINE, CEILING, TransformerConfig
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.orders import Orders
from reorder_plugin.formats.atomic import write_lines

logger = logging.getLogger(__name__)

HYPOTHESES_NAME = "hypotheses"


@dataclass(frozen=True)
class Run:
    """One translation of the test set."""

    hypotheses: Path
    seconds: float
    dev_bleu: float | None = None


Runs = dict[int | None, dict[int, Run]]
"""By the distortion limit, the main one first, and then by the seed. A Transformer has no limit."""


class Translator(Protocol):
    name: str

    def translates(self, orders: Orders) -> bool: ...

    def runs(self, orders: Orders, seeds: Sequence[int]) -> Runs: ...


class TransformerTranslator:
    """Each of its systems gets the same size, number of updates and seed."""

    def __init__(
        self, config: TransformerConfig, mode: str, corpus: SharedCorpus, cache: Cache
    ) -> None:
        self.name = "transformer" if mode == "text" else f"transformer-{mode}"
        # The other modes are no input of this one, so adding a mode runs only that mode.
        self._config, self._mode = replace(config, modes=("text",), ceiling_modes=()), mode
        self._translates_ceiling = mode in config.ceiling_modes
        self._corpus, self._cache = corpus, cache

    def translates(self, orders: Orders) -> bool:
        return not orders.inputs and (orders.name != CEILING or self._translates_ceiling)

    def runs(self, orders: Orders, seeds: Sequence[int]) -> Runs:
        return {None: {seed: self._run(orders, seed) for seed in seeds}}

    def _run(self, orders: Orders, seed: int) -> Run:
        mode = "text" if orders.name == BASELINE else self._mode  # The plain Transformer.
        inputs = self._corpus.sources, self._corpus.targets, orders.files, self._config, mode, seed
        work = self._cache.place("transformer-training", inputs)  # Kept, so that it can resume.

        def translate(draft: Path) -> float:
            logger.info("training the %s of %s, seed %d, in %s", self.name, orders.name, seed, work)
            self._train(work, orders, mode, seed)
            start = _seconds_of_children()
            write_lines(draft / HYPOTHESES_NAME, fairseq_commands.generate(work))
            return _seconds_of_children() - start

        folder = self._cache.folder("transformer", inputs, translate)
        return Run(folder / HYPOTHESES_NAME, result_in(folder))

    def _train(self, work: Path, orders: Orders, mode: str, seed: int) -> None:
        if not (work / fairseq_commands.CHECKPOINT).exists():
            shutil.rmtree(work, ignore_errors=True)
            work.mkdir(parents=True)
            for split in SPLITS:  # The flag is a list with commas, which a path may hold too.
                shutil.copyfile(orders.files[split], work / split)
            flags = f"--orders={','.join(SPLITS)}", f"--reorder-mode={mode}"
            sides = self._corpus.sources, self._corpus.targets
            fairseq_commands.preprocess(work, self._corpus.folder, *flags, sides=sides)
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

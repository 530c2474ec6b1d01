"""The Transformers of a comparison, trained and run by fairseq's own commands."""

import logging
import os
import shlex
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from reorder_plugin.comparing import fairseq_commands
from reorder_plugin.comparing.cache import Cache, result_in
from reorder_plugin.comparing.config import BASELINE, CEILING, ReordererConfig
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.orders import Orders
from reorder_plugin.comparing.transformer_config import AUTOREGRESSIVE, CTC, NAT, TransformerConfig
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
from reorder_plugin.text.tools import learn_subwords

logger = logging.getLogger(__name__)

_PIECES = "pieces.model"
_NAT_TASK = "--task=preordered_translation_lev"
_TRAINING = {
    AUTOREGRESSIVE: "--arch=preordered_transformer --criterion=label_smoothed_cross_entropy",
    NAT: f"{_NAT_TASK} --arch=nonautoregressive_transformer --criterion=nat_loss"
    " --noise=full_mask --src-embedding-copy --pred-length-offset",
    CTC: f"{_NAT_TASK} --arch=preordered_ctc --criterion=nat_loss --noise=no_noise",
}
_DECODING = {
    AUTOREGRESSIVE: "",
    NAT: f"{_NAT_TASK} --iter-decode-max-iter=0",
    CTC: f"{_NAT_TASK} --iter-decode-eos-penalty=3",  # The best on Tanaka's dev set.
}
_TRAINING_A_WEIGHT = 3e-10  # Rough CPU seconds for each token.


def translators(_name: str, bench: Workbench) -> list[Translator]:
    config, seeds = bench.experiment.transformer, len(bench.experiment.seeds)
    modes = dict.fromkeys(config.modes)
    return [TransformerTranslator(config, m, bench.corpus, bench.cache, seeds) for m in modes]


class TransformerTranslator:
    """Each of its systems gets the same size, number of updates and seed."""

    def __init__(
        self,
        config: TransformerConfig,
        mode: str,
        corpus: SharedCorpus,
        cache: Cache,
        seeds: int = 1,
    ) -> None:
        require_fairseq()
        self.name = "transformer" if mode == "text" else f"transformer-{mode}"
        self._config, self._mode, self._seeds = config, mode, seeds
        self._corpus, self._cache = corpus, cache

    def seconds(self, entries: Sequence[ReordererConfig], words: Mapping[str, int]) -> float:
        config, mode = self._config, self._mode
        trained = {BASELINE: mode == config.modes[0], CEILING: mode in config.ceiling_modes}
        runs = self._seeds * sum(trained.get(e.name, not e.has_several_inputs) for e in entries)
        weights = config.layers * config.width * (12 * config.width + 4 * config.feed_forward)
        return runs * config.updates * config.max_tokens * weights * _TRAINING_A_WEIGHT

    def translates(self, orders: Orders) -> bool:
        takes_ceiling = self._mode in self._config.ceiling_modes
        return not orders.inputs and (orders.name != CEILING or takes_ceiling)

    def runs(self, orders: Orders, seeds: Sequence[int]) -> TranslationRuns:
        return {None: {seed: self.run(orders, seed, "test") for seed in seeds}}

    def run(self, orders: Orders, seed: int, split: str) -> TranslationRun:
        mode = "text" if orders.name == BASELINE else self._mode  # The plain Transformer.
        config = self._config
        training = training_flags(config), config.updates, config.pieces, mode, seed
        inputs = self._corpus.sources, self._corpus.targets, orders.files, training
        flags = _decoding_flags(config)
        work = self._cache.place("transformer-training", inputs)  # Kept, so that it can resume.

        def translate(draft: Path) -> float:
            logger.info("training the %s of %s, seed %d, in %s", self.name, orders.name, seed, work)
            self._train(work, orders, mode, seed)
            start = _seconds_of_children()
            lines = fairseq_commands.generate(work, *flags, split=split)
            write_lines(draft / HYPOTHESES_NAME, lines)
            return _seconds_of_children() - start

        folder = self._cache.folder("transformer", [inputs, split, flags], translate)
        return TranslationRun(folder / HYPOTHESES_NAME, result_in(folder))

    def _train(self, work: Path, orders: Orders, mode: str, seed: int) -> None:
        config = self._config
        if not (work / fairseq_commands.CHECKPOINT).exists():
            shutil.rmtree(work, ignore_errors=True)
            work.mkdir(parents=True)
            for split in SPLITS:  # The flag is a list with commas, which a path may hold too.
                shutil.copyfile(orders.files[split], work / split)
            flags = [f"--orders={','.join(SPLITS)}", f"--reorder-mode={mode}"]
            sides = self._corpus.sources, self._corpus.targets
            if config.pieces:
                learn_subwords([side["train"] for side in sides], config.pieces, work / _PIECES)
                flags += [f"--sentencepiece-model={_PIECES}", "--joined-dictionary"]
            fairseq_commands.preprocess(work, self._corpus.folder, *flags, sides=sides)
        fairseq_commands.train(work, config.updates, f"--seed={seed}", *training_flags(config))


def training_flags(config: TransformerConfig) -> list[str]:
    sizes = {
        "layers": config.layers,
        "embed-dim": config.width,
        "ffn-embed-dim": config.feed_forward,
        "attention-heads": config.heads,
    }
    return [
        *(f"--{side}-{name}={n}" for side in ("encoder", "decoder") for name, n in sizes.items()),
        *_TRAINING[config.model].split(),
        "--label-smoothing=0.1",
        f"--dropout={config.dropout}",
        f"--lr={config.learning_rate}",
        f"--max-tokens={config.max_tokens}",
        *["--share-all-embeddings"] * bool(config.pieces),
        *_precision(config),
        *shlex.split(config.train_flags),
    ]


def _precision(config: TransformerConfig) -> list[str]:
    import torch

    is_chosen = any(flag in config.train_flags for flag in ("--cpu", "fp16", "bf16"))
    return ["--amp"] * (torch.cuda.is_available() and not is_chosen)


def _decoding_flags(config: TransformerConfig) -> list[str]:
    return [
        *_DECODING[config.model].split(),
        *["--post-process=sentencepiece"] * bool(config.pieces),
        *shlex.split(config.generate_flags),
    ]


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system

"""Each reorderer's orders of the three splits: trained, applied, or brought from outside."""

import logging
import time
from collections import deque
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from pkgutil import resolve_name

from reorder_plugin.aligning.oracle import oracle
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.applying.registry import BUILT_IN, load_reorderer
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import suggestion
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.evaluation.cache import Cache, result_in
from reorder_plugin.evaluation.config import CEILING, Paths, ReordererConfig
from reorder_plugin.evaluation.corpus import Files, SharedCorpus
from reorder_plugin.formats.model_folder import CONFIG_NAME, model_kind
from reorder_plugin.formats.orders import read_orders_of
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.methods.pointer.presets import PRESETS, read_pointer_settings
from reorder_plugin.methods.pointer.saved_model import read_model

logger = logging.getLogger(__name__)

_POINTER = "pointer"
_LEARNERS = {
    _POINTER: "methods.pointer.training:train_pointer",
    "tree-rules": "methods.tree_rules.bleu_training:train_tree_rules",
    "swap-rules": "methods.swap_rules.training:train_swap_rules",
}
_SENTENCES_TIMED = 10_000


@dataclass(frozen=True)
class Orders:
    name: str
    files: Files
    """Those of an outside tool may lack train and dev."""
    sentences_a_second: float | None = None
    trained_model: Path | None = None


class OrderMaker:
    def __init__(self, corpus: SharedCorpus, paths: Paths, cache: Cache) -> None:
        self._corpus, self._paths, self._cache = corpus, paths, cache

    def is_available(self, entry: ReordererConfig) -> bool:
        """Find a mistake in an entry before hours are spent on the others."""
        if entry.orders:
            test = entry.orders.replace("{split}", "test")
            if entry.optional and self._paths.search(test) is None:
                logger.warning("%s is left out, because %s is missing", entry.name, test)
                return False
            self._paths.find(test)
        elif entry.name != CEILING:
            method = self._method(entry)
            if entry.config and method not in _LEARNERS:
                remedy = f"Only these take one: {', '.join(_LEARNERS)}."
                raise DataError(f"'{entry.name}' takes no config", remedy, self._paths.config)
            self._config(entry)
        return True

    def make(self, entry: ReordererConfig) -> Orders:
        if entry.orders:
            return Orders(entry.name, self._from_outside(entry.orders))
        if entry.name == CEILING:
            links = self._corpus.sources, self._corpus.order_links
            return Orders(
                entry.name, _files(self._cache.folder("oracle", links, self._write_oracle))
            )
        method = self._method(entry)
        model = self._trained(str(method), entry) if method in _LEARNERS else None
        reorderer = model or method
        inputs = self._corpus.sources, _needs_trees(reorderer) and self._corpus.trees, reorderer
        folder = self._cache.folder("orders", inputs, partial(self._apply, reorderer))
        return Orders(entry.name, _files(folder), result_in(folder), model)

    def _method(self, entry: ReordererConfig) -> str | Path:
        method, names = entry.method or entry.name, [*BUILT_IN, *_LEARNERS]
        return method if method in names else self._paths.find(method, suggestion(method, names))

    def _config(self, entry: ReordererConfig) -> str | Path | None:
        if entry.config in PRESETS and self._method(entry) == _POINTER:
            return entry.config
        return self._paths.find(entry.config) if entry.config else None

    def _trained(self, learner: str, entry: ReordererConfig) -> Path:
        corpus, config = self._corpus, self._config(entry)
        settings = read_pointer_settings(config) if learner == _POINTER else None
        with_trees = settings is None or settings.needs_trees
        train, dev = (corpus.bitext(split, corpus.order_links, with_trees) for split in SPLITS[:2])
        model = self._cache.place(learner, [train, dev, settings or config])
        if not (model / CONFIG_NAME).exists():  # A learner writes its folder whole, and resumes.
            logger.info("training %s", entry.name)
            resolve_name(f"reorder_plugin.{_LEARNERS[learner]}")(
                train, model, dev=dev, config=config
            )
        return model

    def _apply(self, name: str | Path, draft: Path) -> float:
        """Write the orders, and return the sentences a CPU second, without reading or parsing."""
        reorderer = load_reorderer(name)
        for split in SPLITS:
            found = reorder(reorderer, self._corpus.sentences(split, reorderer.needs_trees))
            write_reorderings(draft / split, found, "order")
        sample = list(
            islice(self._corpus.sentences("train", reorderer.needs_trees), _SENTENCES_TIMED)
        )
        start = time.process_time()
        count = sum(1 for _ in reorder(reorderer, sample))
        return count / max(time.process_time() - start, 1e-6)

    def _write_oracle(self, draft: Path) -> None:
        for split in SPLITS:
            found = oracle(self._corpus.sources[split], self._corpus.order_links[split])
            write_reorderings(draft / split, found, "order")

    def _from_outside(self, pattern: str) -> Files:
        found = {split: self._paths.search(pattern.replace("{split}", split)) for split in SPLITS}
        files = {split: file for split, file in found.items() if file is not None}
        self._cache.value("checked", [files, self._corpus.sources], partial(self._check, files))
        return files

    def _check(self, files: Files) -> None:
        for split, file in files.items():
            text, sentences = self._corpus.sources[split], self._corpus.sentences(split)
            deque(read_orders_of(text, sentences, file), maxlen=0)


def _needs_trees(reorderer: str | Path) -> bool:
    if isinstance(reorderer, Path) and reorderer.is_dir() and model_kind(reorderer) == _POINTER:
        return read_model(reorderer)[0].needs_trees  # Loading it may import torch.
    return load_reorderer(reorderer).needs_trees


def _files(folder: Path) -> Files:
    return {split: folder / split for split in SPLITS}

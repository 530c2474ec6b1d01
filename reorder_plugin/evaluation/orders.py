"""Each reorderer's orders of the three splits: trained, applied, or brought from outside."""

import logging
import shutil
import tempfile
import time
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from pathlib import Path

from reorder_plugin.aligning.oracle import oracle
from reorder_plugin.applying.lines import KEEP_TOGETHER
from reorder_plugin.applying.pipeline import reorder
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.settings import suggestion
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.evaluation.cache import Cache, result_in
from reorder_plugin.evaluation.config import CEILING, Paths, ReordererConfig
from reorder_plugin.evaluation.corpus import Files, SharedCorpus
from reorder_plugin.formats.model_folder import CONFIG_NAME
from reorder_plugin.formats.orders import read_orders_of
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.methods.entries import Learner
from reorder_plugin.methods.table import (
    BUILT_IN,
    LEARNERS,
    as_reorderer,
    is_named,
    load_reorderer,
    reorderer_names,
)

logger = logging.getLogger(__name__)

_SENTENCES_TIMED = 10_000


@dataclass(frozen=True)
class Orders:
    name: str
    files: Files
    """Those of an outside tool may lack train and dev."""
    sentences_a_second: float | None = None
    trained_model: Path | None = None


class OrderMaker:
    def __init__(
        self, corpus: SharedCorpus, paths: Paths, objects: Mapping[str, Reorderer], cache: Cache
    ) -> None:
        self._objects = objects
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
            if entry.config and not isinstance(method, Learner):
                remedy = f"Only these take one: {', '.join(LEARNERS)}."
                raise DataError(f"'{entry.name}' takes no config", remedy, self._paths.config)
            self._config(entry)
            if isinstance(method, str):
                load_reorderer(method)  # Another package's may be broken.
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
        model = None
        if isinstance(method, Learner):
            method = model = self._trained(method, entry)
        if isinstance(method, Path) or (isinstance(method, str) and method in BUILT_IN):
            folder = self._applied_once(method)
        else:
            folder = self._applied_anew(as_reorderer(method))
        return Orders(entry.name, _files(folder), result_in(folder), model)

    def _method(self, entry: ReordererConfig) -> Learner | Reorderer | str | Path:
        if entry.name in self._objects:
            return self._objects[entry.name]
        method = entry.method or entry.name
        if method in LEARNERS:
            return LEARNERS[method]
        if is_named(method):
            return method
        return self._paths.find(method, suggestion(method, [*reorderer_names(), *LEARNERS]))

    def _config(self, entry: ReordererConfig) -> str | Path | None:
        method = self._method(entry)
        if isinstance(method, Learner) and entry.config in method.presets:
            return entry.config
        return self._paths.find(entry.config) if entry.config else None

    def _trained(self, learner: Learner, entry: ReordererConfig) -> Path:
        corpus, config = self._corpus, self._config(entry)
        settings = learner.read_settings(config) if learner.read_settings else None
        with_trees = (settings or learner).needs_trees
        train, dev = (corpus.bitext(split, corpus.order_links, with_trees) for split in SPLITS[:2])
        model = self._cache.place(learner.name, [train, dev, settings or config])
        if not (model / CONFIG_NAME).exists():  # A learner writes its folder whole, and resumes.
            logger.info("training %s", entry.name)
            learner.train(train, model, dev=dev, config=config)
        return model

    def _applied_once(self, name: str | Path) -> Path:
        load = cache(partial(load_reorderer, name))  # It may import torch, so only if it must run.
        needs_trees = self._cache.value("needs-trees", name, lambda: load().needs_trees)
        inputs = self._corpus.sources, needs_trees and self._corpus.trees, name, KEEP_TOGETHER
        return self._cache.folder("orders", inputs, lambda draft: self._apply(load(), draft))

    def _applied_anew(self, reorderer: Reorderer) -> Path:
        """A user's code may have changed since the last run, and only its orders can tell."""
        with tempfile.TemporaryDirectory(prefix="reorder-orders-") as folder:
            speed = self._apply(reorderer, Path(folder))

            def keep(draft: Path) -> float:
                shutil.copytree(folder, draft, dirs_exist_ok=True)
                return speed

            return self._cache.folder("orders", [Path(folder), type(reorderer).__name__], keep)

    def _apply(self, reorderer: Reorderer, draft: Path) -> float:
        """Write the orders, and return the sentences a CPU second, without reading or parsing."""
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


def _files(folder: Path) -> Files:
    return {split: folder / split for split in SPLITS}

"""Each reorderer's orders of the three splits: trained, applied, or brought from outside."""

import json
import logging
import shutil
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, islice, starmap
from operator import attrgetter
from pathlib import Path
from typing import Any

from reorder_plugin.aligning.oracle import oracle_order
from reorder_plugin.comparing.cache import Cache, result_in
from reorder_plugin.comparing.config import (
    CEILING,
    CORPUS_LINKS,
    LINK_FLAGS,
    Paths,
    ReordererConfig,
)
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.raw_corpus import Files
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.lattice import Swap
from reorder_plugin.core.reorderer import Reorderer, Reordering, ScoredOrder, Swapping
from reorder_plugin.core.settings import suggestion
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.model_folder import CONFIG_NAME
from reorder_plugin.files.yaml_file import Config
from reorder_plugin.formats.orders import format_order, read_orders, read_orders_of
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.methods import swap_rules
from reorder_plugin.methods.entries import DEVICE, PARSER, Learner
from reorder_plugin.methods.pointer.ready_made import READY_MADE, is_own, located
from reorder_plugin.methods.pointer.reorderer import recalling
from reorder_plugin.methods.preordering import Preordering
from reorder_plugin.methods.table import (
    BUILT_IN,
    LEARNERS,
    as_reorderer,
    is_named,
    load_reorderer,
    reorderer_names,
)
from reorder_plugin.methods.training import train_learner

logger = logging.getLogger(__name__)

_SENTENCES_TIMED = 10_000
_HOW_TO_RUN = "device", "finish"  # With other values of these flags, a training resumes.

Method = Reorderer | str | Path


@dataclass(frozen=True)
class Orders:
    name: str
    files: Files
    """Those of an outside tool may lack train and dev."""
    human: Path | None = None
    """The orders of the sentences that have human links."""
    sentences_a_second: float | None = None
    trained_model: Path | None = None
    inputs: Files = field(default_factory=dict)
    """The best orders or the swaps of dev and test, for a decoder that takes them all."""
    lattice: str = ""

    def sources(self, corpus: SharedCorpus, split: str) -> list[Reordering]:
        """What a decoder translates."""
        rows = zip(corpus.bitext(split), read_orders(self.files[split]), strict=True)
        found = [Reordering(pair.source, order) for pair, order in rows]
        if not self.inputs:
            return found
        stored = zip(found, json.loads(self.inputs[split].read_bytes()), strict=True)
        if self.lattice:
            return [replace(each, swaps=tuple(starmap(Swap, row))) for each, row in stored]
        return [
            replace(each, alternatives=tuple(starmap(ScoredOrder, row))) for each, row in stored
        ]


class OrderMaker:
    def __init__(
        self, corpus: SharedCorpus, paths: Paths, objects: Mapping[str, Reorderer], cache: Cache
    ) -> None:
        self._objects = objects
        self._corpus, self._paths, self._cache = corpus, paths, cache

    def is_available(self, entry: ReordererConfig) -> bool:
        """Find a mistake in an entry before hours are spent on the others."""
        if entry.name == CEILING:
            return True
        needed = entry.orders.replace("{split}", "test") or entry.method or entry.name
        is_file = entry.orders or not (
            entry.name in self._objects or needed in [*LEARNERS, *reorderer_names()]
        )
        if entry.optional and is_file and self._paths.search(needed) is None:
            logger.warning("%s is left out, because %s is missing", entry.name, needed)
            return False
        if entry.orders:
            for name in filter(None, [needed, entry.human_orders]):
                self._paths.find(name)
        else:
            self._check_method(entry)
        return True

    def is_learner(self, entry: ReordererConfig) -> bool:
        return entry.name not in self._objects and (entry.method or entry.name) in LEARNERS

    def make(self, entry: ReordererConfig) -> Orders:
        if entry.orders:
            human = self._human_from_outside(entry.human_orders)
            return Orders(entry.name, self._from_outside(entry.orders), human)
        if entry.name == CEILING:
            links = self._corpus.sources, self._corpus.order_links
            return Orders(
                entry.name, _files(self._cache.folder("oracle", links, self._write_oracle))
            )
        method = self._method(entry)
        model = None
        if isinstance(method, Learner):
            method = model = self._trained(method, entry)
        preordering = Preordering(method, keep_together=None if entry.keep_together else False)
        applier = _Applier(preordering, self._corpus, self._cache)
        folder, human = applier.orders(), applier.human_orders(entry.name)
        inputs = applier.inputs(entry) if entry.has_several_inputs else {}
        speed = result_in(folder)
        return Orders(entry.name, _files(folder), human, speed, model, inputs, entry.lattice)

    def _check_method(self, entry: ReordererConfig) -> None:
        method = self._method(entry)
        taken = []
        if isinstance(method, Learner):
            taken = ["config", "align", *(flag.name for flag in (*LINK_FLAGS, *method.flags))]
        if unknown := [key for key in entry.training_keys() if key not in taken]:
            remedy = f"It is for a learner that has it as a flag: {', '.join(LEARNERS)}."
            raise DataError(f"'{entry.name}' takes no {unknown[0]}", remedy, self._paths.config)
        self._config(entry)
        if isinstance(method, Learner):
            self._flags(method, entry)
        if entry.align not in ("", CORPUS_LINKS):
            self._links(entry)
        if isinstance(method, str):
            load_reorderer(method)  # Another package's may be broken.
        if entry.lattice and not _makes_lattices(method):
            cause = f"'{entry.name}' makes no lattices"
            raise DataError(cause, "Name swap rules.", self._paths.config)

    def _method(self, entry: ReordererConfig) -> Learner | Method:
        if entry.name in self._objects:
            return self._objects[entry.name]
        method = entry.method or entry.name
        return LEARNERS.get(method) or self._named(method, *LEARNERS)

    def _named(self, name: str, *others: str) -> str | Path:
        if is_named(name):
            return name
        if name in READY_MADE:
            own = self._paths.search(name)
            return own if own and is_own(own) else Path(located(name))
        return self._paths.find(name, suggestion(name, [*reorderer_names(), *others]))

    def _config(self, entry: ReordererConfig) -> Config | None:
        method = self._method(entry)
        if isinstance(method, Learner) and entry.config in method.presets:
            return entry.config
        return self._paths.find(entry.config) if entry.config else entry.flags.get("config")

    def _links(self, entry: ReordererConfig) -> Files | None:
        if entry.align == CORPUS_LINKS:
            return self._corpus.order_links
        names = {split: entry.align.replace("{split}", split) for split in SPLITS[:2]}
        return {s: self._paths.find(name) for s, name in names.items()} if entry.align else None

    def _flags(self, learner: Learner, entry: ReordererConfig) -> dict[str, Any]:
        """A value that names a file or a folder becomes a `Path`, and so counts by its content."""
        flags = {name: value for name, value in entry.flags.items() if name != "config"}
        if not entry.align and (encoder := self._corpus.encoder()):
            flags.setdefault("align_encoder", str(encoder))
        for flag in *LINK_FLAGS, *learner.flags:
            value = flags.get(flag.name)
            if not isinstance(value, str) or flag in (DEVICE, PARSER) or is_named(value):
                continue
            if flag.is_reorderer:
                flags[flag.name] = self._named(value)
            elif value not in flag.metavar.split("|"):
                flags[flag.name] = self._paths.search(value) or value
        return flags

    def _trained(self, learner: Learner, entry: ReordererConfig) -> Path:
        """As `reorder train` would: unless the entry brings links, the learner makes its own."""
        config, links, flags = self._config(entry), self._links(entry), self._flags(learner, entry)
        settings = learner.read_settings(config, "init" in flags) if learner.read_settings else None
        with_trees = (settings or learner).needs_trees
        deciding = {name: value for name, value in flags.items() if name not in _HOW_TO_RUN}
        if after := flags.get("align_after"):
            first = _Applier(Preordering(after), self._corpus, self._cache)
            with_trees |= first.needs_trees
            deciding["align_after"] = after if first.is_fixed else first.orders().name
        with_trees &= PARSER.name not in flags
        train, dev = (self._corpus.bitext(split, links, with_trees) for split in SPLITS[:2])
        model = self._cache.place(learner.name, [train, dev, settings or config, deciding])
        if not (model / CONFIG_NAME).exists():  # A learner writes its folder whole, and resumes.
            logger.info("training %s", entry.name)
            given: dict[str, Any] = {
                k: str(v) if isinstance(v, Path) else v for k, v in flags.items()
            }
            states = self._corpus.encoder_states
            train_learner(learner, train, model, dev=dev, config=config, states=states, **given)
        return model

    def _write_oracle(self, draft: Path) -> None:
        for split in SPLITS:
            pairs = self._corpus.bitext(split, self._corpus.order_links)
            found = (oracle_order(len(pair.source), pair.links) for pair in pairs)
            write_lines(draft / split, map(format_order, found))

    def _from_outside(self, pattern: str) -> Files:
        found = {split: self._paths.search(pattern.replace("{split}", split)) for split in SPLITS}
        files = {split: file for split, file in found.items() if file is not None}
        self._cache.value("checked", [files, self._corpus.sources], partial(self._check, files))
        return files

    def _check(self, files: Files) -> None:
        for split, file in files.items():
            text, sentences = self._corpus.sources[split], self._corpus.sentences(split)
            deque(read_orders_of(text, sentences, file), maxlen=0)

    def _human_from_outside(self, name: str) -> Path | None:
        if not name or self._corpus.human is None:
            return None
        file, text = self._paths.find(name), self._corpus.human.source
        deque(read_orders_of(text, self._corpus.human_sentences(), file), maxlen=0)
        return file


class _Applier:
    """Runs one reorderer, and stores what it finds."""

    def __init__(self, preordering: Preordering, corpus: SharedCorpus, cache: Cache) -> None:
        self._preordering, self._corpus, self._cache = preordering, corpus, cache
        given = preordering.given
        self.is_fixed = preordering.has_files or (isinstance(given, str) and given in BUILT_IN)

    @cached_property
    def needs_trees(self) -> bool:
        """A reorderer may import torch, so it is loaded only if it must run."""
        if not self.is_fixed:
            return self._preordering.reorderer.needs_trees
        ask = partial(attrgetter("reorderer.needs_trees"), self._preordering)
        return bool(self._cache.value("needs-trees", self._preordering.given, ask))

    def orders(self) -> Path:
        """The step's result is the sentences a CPU second, without reading or parsing."""

        def write(draft: Path) -> float:
            own = rest = self._preordering
            timed, speed = "train", 0.0
            if copy := recalling(own.reorderer, lambda: self._corpus.encoder_states):
                # Its training has read the others, so only these show its true speed.
                timed, rest = "test", replace(own, given=copy)
            for split in reversed(SPLITS):
                sentences, first = self._corpus.sentences(split, self.needs_trees), []
                if split == timed:
                    sample = list(islice(sentences, _SENTENCES_TIMED))
                    start = time.process_time()
                    first = list(own.apply(sample))
                    speed = len(sample) / max(time.process_time() - start, 1e-6)
                write_reorderings(draft / split, chain(first, rest.apply(sentences)), "order")
            return speed

        return self._step("orders", self._texts(), write)

    def human_orders(self, name: str) -> Path | None:
        corpus = self._corpus
        if corpus.human is None:
            return None
        if self.needs_trees and corpus.human_trees is None:
            logger.warning("%s is not scored on the human links: set corpus.parser", name)
            return None

        def write(draft: Path) -> None:
            found = self._preordering.apply(corpus.human_sentences(self.needs_trees))
            write_reorderings(draft / "human", found, "order")

        texts = corpus.human.source, self.needs_trees and corpus.human_trees
        return self._step("human-orders", texts, write) / "human"

    def inputs(self, entry: ReordererConfig) -> Files:
        lattices, nbest = bool(entry.lattice), None if entry.lattice else entry.nbest

        def write(draft: Path) -> None:
            for split in SPLITS[1:]:
                found = self._reorder(split, lattices=lattices, nbest=nbest)
                rows = [list(map(astuple, e.swaps or e.alternatives or ())) for e in found]
                (draft / split).write_text(json.dumps(rows), encoding="utf-8")

        folder = self._step("inputs", [self._texts(), nbest], write)
        return {split: folder / split for split in SPLITS[1:]}

    def _reorder(self, split: str, **asked: Any) -> Iterator[Reordering]:
        return self._preordering.apply(self._corpus.sentences(split, self.needs_trees), **asked)

    def _texts(self) -> object:
        return self._corpus.sources, self.needs_trees and self._corpus.trees

    def _step(self, name: str, texts: object, write: Callable[[Path], object]) -> Path:
        if self.is_fixed:
            how = self._preordering.given, self._preordering.keep_together
            return self._cache.folder(name, [texts, how], write)
        # A user's code may have changed since the last run, and only its output can tell.
        with tempfile.TemporaryDirectory(prefix="reorder-orders-") as folder:
            result, kind = write(Path(folder)), type(self._preordering.reorderer).__name__

            def keep(draft: Path) -> object:
                shutil.copytree(folder, draft, dirs_exist_ok=True)
                return result

            return self._cache.folder(name, [Path(folder), kind], keep)


def _makes_lattices(method: Learner | Method) -> bool:
    if isinstance(method, Learner):
        return method is swap_rules.LEARNER
    return isinstance(as_reorderer(method), Swapping)


def _files(folder: Path) -> Files:
    return {split: folder / split for split in SPLITS}

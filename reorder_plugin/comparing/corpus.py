"""The splits, links and trees that every system of a comparison shares."""

import logging
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from reorder_plugin.aligning.aligner import STATES, Aligner, with_alignments
from reorder_plugin.api import reorder_file
from reorder_plugin.comparing.cache import Cache, installed
from reorder_plugin.comparing.config import CorpusConfig, Paths
from reorder_plugin.comparing.human_set import HumanSet
from reorder_plugin.comparing.raw_corpus import Files, tokenized_splits
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.corpora.folder import RAW, SPLITS, CorpusFolder
from reorder_plugin.corpora.holding_out import resplit
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import in_step, read_lines
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.pharaoh import format_links, read_alignments
from reorder_plugin.formats.sentences import read_sentences, read_with_trees
from reorder_plugin.formats.table import CONLLU, TEXT

logger = logging.getLogger(__name__)


class SharedCorpus:
    def __init__(
        self, config: CorpusConfig, paths: Paths, cache: Cache, align_encoder: str
    ) -> None:
        remedy = "Check the path, or download it with: reorder data get NAME -o NAME"
        self.folder = CorpusFolder.find(paths.find(config.folder, remedy), config.languages or None)
        self.name, raw = (
            self.folder.path.name,
            self.folder.file("test", f"{RAW}.{self.folder.target}"),
        )
        if config.held_out or config.training_pairs:
            self.folder = _resplit(self.folder, config, cache)
        self.tokens = tokenized_splits(self.folder, config, cache)
        self.sources, self.targets = self.tokens.sources, self.tokens.targets
        self.raw_references = self.tokens.raw_references
        if raw.is_file() and not config.held_out:
            deque(
                in_step((raw, read_lines(raw)), (self.folder.path, self.bitext("test"))), maxlen=0
            )
            self.raw_references = raw
        self._parser, self._paths, self._cache = config.parser, paths, cache
        self._align_encoder = align_encoder
        self.human = self._find_human(config.human_links) if config.human_links else None

    def encoder(self, name: str = "") -> str | Path:
        """The one that is named, or else the comparison's. A folder counts by its content."""
        name = name or self._align_encoder
        return (name not in ("", "default", "none") and self._paths.search(name)) or name

    @property
    def encoder_states(self) -> Path:
        """One folder, so that an encoder reads a sentence once for all links and learners."""
        return self._cache.folder(STATES, None, lambda _: None)

    @cached_property
    def order_links(self) -> Files:
        """For the oracle, and for learners that take the corpus's links."""
        given = self._given_links
        return given if len(given) == len(SPLITS) else self._aligned() | given

    @property
    def test_links(self) -> Path:
        """For scoring word order. If the folder has them, a large corpus need not be aligned."""
        return (self._given_links or self.order_links)["test"]

    @property
    def has_links(self) -> bool:
        return "test" in self._given_links

    @cached_property
    def phrase_links(self) -> Path | None:
        """Those of the training set, if the folder has them."""
        file = self.folder.file("train", "align")
        return self._facing(file) if file.is_file() else None

    @property
    def has_trees(self) -> bool:
        return bool(self._given_trees() or self._parser)

    @cached_property
    def trees(self) -> Files:
        if given := self._given_trees():
            return given
        if not self._parser:
            remedy = f"Set corpus.parser, or add train.{self.folder.source}.conllu and the others."
            raise UsageError("a reorderer needs trees", remedy, self._paths.config)
        return self._parsed(self.sources)

    @cached_property
    def human_trees(self) -> Path | None:
        assert self.human is not None
        text = str(self.human.source).removesuffix(".gz")
        given = (Path(f"{text}.{ending}") for ending in ("conllu", "conllu.gz"))
        if (file := next(filter(Path.is_file, given), None)) or not self._parser:
            return file
        return self._parsed({"human": self.human.source})["human"]

    def human_sentences(self, with_trees: bool = False) -> Iterator[Sentence]:
        assert self.human is not None
        if with_trees and self.human_trees:
            return read_with_trees(self.human.source, self.human_trees)
        return read_sentences(self.human.source)

    def sentences(self, split: str, with_trees: bool = False) -> Iterator[Sentence]:
        if with_trees:
            return read_with_trees(self.sources[split], self.trees[split], format=TEXT)
        return read_sentences(self.sources[split], format=TEXT)

    def bitext(self, split: str, links: Files | None = None, with_trees: bool = False) -> Bitext:
        source = self.trees[split] if with_trees else self.sources[split]
        files = source, self.targets[split], links[split] if links else None
        return Bitext(*files, tokenize="none", format=f"{CONLLU if with_trees else TEXT},{TEXT}")

    def sizes(self) -> tuple[dict[str, int], int]:
        """The pairs of each split, and how many test sentences are also training sentences."""

        def count() -> tuple[dict[str, int], int]:  # It checks the line counts too.
            sources = {split: [str(pair.source) for pair in self.bitext(split)] for split in SPLITS}
            known = set(sources["train"]) - {""}
            return {s: len(sources[s]) for s in SPLITS}, sum(e in known for e in sources["test"])

        pairs, seen = self._cache.value("sizes", [self.sources, self.targets], count)
        return pairs, seen

    def _given(self, ending: str) -> Files:
        files = {split: self.folder.file(split, ending) for split in SPLITS}
        return files if all(file.is_file() for file in files.values()) else {}

    @cached_property
    def _given_links(self) -> Files:
        """Of every split, or of the test set alone, or of none."""
        test = {"test": self.folder.file("test", "intersect")}
        given = self._given("intersect") or self._given("align") or test
        return {split: self._facing(file) for split, file in given.items() if file.is_file()}

    def _given_trees(self) -> Files:
        return self._given(f"{self.folder.source}.conllu")

    def _facing(self, links: Path) -> Path:
        """With the source first. A folder named `nl-en` has Dutch first, also for `en-nl`."""
        if re.split(r"[-_.]", links.parent.name)[-2:] != [self.folder.target, self.folder.source]:
            return links

        def turn(draft: Path) -> None:
            turned = (sorted((j, i) for i, j in each) for each in read_alignments(links))
            write_lines(draft / links.name, map(format_links, turned))

        return self._cache.folder("turned-links", [links, links.name], turn) / links.name

    def _aligned(self) -> Files:
        def align(draft: Path) -> None:
            aligner = Aligner(encoder=str(self.encoder()) or None, work=self.encoder_states)
            with_alignments([self.bitext(split) for split in SPLITS], draft, "intersect", aligner)

        inputs = self.sources, self.targets, self.encoder()
        folder = self._cache.folder("links", inputs, align)
        return {split: folder / f"split{index}.align" for index, split in enumerate(SPLITS)}

    def _parsed(self, sources: Files) -> Files:
        back_end, _, model = self._parser.partition(":")
        local = self._paths.search(model) if back_end == "spacy" else None
        parser = f"spacy:{local}" if local else self._parser
        versions = installed(back_end, model)

        def parse(draft: Path) -> None:
            logger.info("parsing the %s sentences", ", ".join(sources))
            for split, text in sources.items():
                trees = draft / f"{split}.conllu.gz"
                reorder_file("none", text, trees, output="conllu", parser=parser, format=TEXT)

        folder = self._cache.folder("trees", (sources, local or parser, versions), parse)
        return {split: folder / f"{split}.conllu.gz" for split in sources}

    def _find_human(self, name: str) -> HumanSet:
        """In a folder, the test set or else the dev set. The links are checked at once."""
        for prefix in name, f"{name}/test", f"{name}/dev":
            source, links = (
                self._paths.search(f"{prefix}.{end}") or self._paths.search(f"{prefix}.{end}.gz")
                for end in (self.folder.source, "align")
            )
            if source and links:
                return HumanSet.checked(source, self._facing(links))
        remedy = (
            f"Name a folder with test.{self.folder.source} and test.align, or the same for dev."
        )
        raise DataError(f"'{name}' has no sentences with links", remedy, self._paths.config)


def _resplit(corpus: CorpusFolder, config: CorpusConfig, cache: Cache) -> CorpusFolder:
    sizes, sides = (config.held_out, config.training_pairs), (corpus.source, corpus.target)
    inputs = [corpus.file(split, side) for split in SPLITS for side in sides], sides, sizes
    folder = cache.folder("splits", inputs, lambda draft: resplit(corpus, draft, *sizes))
    return replace(corpus, path=folder)

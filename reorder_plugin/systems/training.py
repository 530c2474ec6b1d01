"""Training a whole system from a bitext."""

import logging
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from reorder_plugin.aligning.aligner import EFLOMAL, STATES, Aligner
from reorder_plugin.applying.model import record_of
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.progress import progress_bar
from reorder_plugin.core.reorderer import Reorderer, Swapping
from reorder_plugin.core.settings import changed
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.files.model_folder import check_model_destination
from reorder_plugin.files.yaml_file import Config, read_settings
from reorder_plugin.formats.bitext import Bitext, data_hashes
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.formats.reorderings import write_reorderings
from reorder_plugin.methods.preordering import Preordering
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.language_model import LanguageModel
from reorder_plugin.phrasal.settings import GrammarSettings, PhrasalSettings, TableSettings
from reorder_plugin.phrasal.tuning import tune
from reorder_plugin.systems.system import KIND, NO_DISTORTION, PhrasalSystem
from reorder_plugin.text.training import prepared

logger = logging.getLogger(__name__)

_LINKS_NAME = "train.align"

Item = TypeVar("Item")
Keep = Callable[[str, object, Callable[[Path], object]], Path]
"""Takes a step's name, all that decides it, and what fills its folder. Returns that folder."""


@checks_types
def train_phrasal(
    train: Bitext,
    dev: Bitext,
    output: File,
    *,
    reorderer: Reorderer | File | None = None,
    parser: str | None = None,
    config: Config | PhrasalSettings | None = None,
    distortion_limit: int | None = None,
    lattice: str | None = None,
    orders: int | None = None,
    seed: int | None = None,
    language_model: File | None = None,
    jobs: int = 1,
    keep_together: bool | None = None,
    aligner: str | None = None,
    permute_links: bool | None = None,
    hierarchical: bool | None = None,
    align_encoder: File | None = None,
) -> PhrasalSystem:
    """Build the tables, tune their weights, and save the system.

    Args:
        train: Raw or tokenised pairs. Its links, if it has any, move with the words.
        dev: The pairs to tune on.
        output: The folder to write.
        reorderer: A name, a path or an object. An object is not saved, so loading needs it again.
        parser: For a reorderer that needs trees.
        config: The settings of configs/phrasal.yaml that differ. The arguments below override it.
        distortion_limit: The longest jump, from 0 to 63.
        lattice: Translate the reorderer's lattices, with the scoring `none`, `so` or `spto`.
        orders: Translate so many of its best orders at once.
        seed: Of the tuning.
        language_model: An ARPA file, in place of a model of the targets.
        jobs: Decoding threads.
        keep_together: Whether words stay in their sentence, brackets, quotes and tags.
        aligner: `hmm` or `eflomal`. It makes the links after the reordering.
        permute_links: Make them before the reordering.
        hierarchical: Learn rules with gaps. Such a system has no distortion limit.
        align_encoder: A multilingual encoder that informs the HMM.

    >>> train, dev = Bitext("train.en", "train.ja"), Bitext("dev.en", "dev.ja")
    >>> system = train_phrasal(train, dev, "ordered", reorderer="model", distortion_limit=0)
    >>> len(list(system.translate(read_sentences("dev.en")))) == len(dev)
    True
    """
    settings = _settings(config, distortion_limit, lattice, orders, seed)
    settings = changed(settings, permute_links=permute_links, hierarchical=hierarchical)
    settings = changed(
        settings, aligner=aligner, align_encoder=align_encoder and str(align_encoder)
    )
    if train.alignment is not None and settings.align_encoder not in ("", "none"):
        raise UsageError("--align-encoder makes links, but --align brings its own", "Give one.")
    if settings.hierarchical and distortion_limit is not None:
        raise UsageError(*NO_DISTORTION)
    _aligner(settings)  # A misspelt name should not wait for the reordering.
    check_model_destination(output, KIND)
    given = "none" if reorderer is None or reorderer == "" else reorderer
    preordering = Preordering(given, parser, keep_together)
    if not isinstance(preordering.reorderer, Swapping) and settings.lattices:
        raise UsageError("this reorderer makes no lattices", "Name a model of swap rules.")
    train, (dev,), text = prepared(train, dev, like=record_of(preordering.reorderer))
    # The dev set and the ARPA file come first, so that their faults show before the long steps.
    dev_pairs = list(dev)
    sources = list(preordering.apply((pair.source for pair in dev_pairs), **settings.details))
    given_model = None if language_model is None else LanguageModel.read_arpa(language_model)
    if given_model and language_model:
        text.warn_of_language_model(given_model.likeliest_words(), language_model)

    decoder = _train_decoder(train, preordering, settings, given_model)
    entries = f"{len(decoder.table):,} {'rules' if settings.hierarchical else 'phrase pairs'}"
    logger.info("%s, %s n-grams", entries, f"{len(decoder.language_model.ngrams.words):,}")
    references = [pair.target for pair in dev_pairs]
    tuned = tune(decoder, sources, references, settings.search, settings.tuning, jobs=jobs)

    system = PhrasalSystem(decoder, tuned.weights, settings, preordering, text)
    system.save(output, dev_bleu=tuned.history, data=data_hashes({"train": train, "dev": dev}))
    logger.info("saved the system with dev BLEU %.2f in %s", tuned.bleu, output)
    return system


def _settings(
    config: Config | PhrasalSettings | None,
    distortion_limit: int | None,
    lattice: str | None,
    orders: int | None,
    seed: int | None,
) -> PhrasalSettings:
    base = config if isinstance(config, PhrasalSettings) else read_settings(PhrasalSettings, config)
    if lattice is not None and distortion_limit is None:
        distortion_limit = 0
    return changed(
        base,
        search=changed(base.search, distortion_limit=distortion_limit, lattice_scoring=lattice),
        tuning=changed(base.tuning, seed=seed),
        lattices=base.lattices or lattice is not None,
        orders=orders,
    )


def _train_decoder(
    train: Bitext, preordering: Preordering, settings: PhrasalSettings, given: LanguageModel | None
) -> Decoder:
    """Orders and links wait in a folder, and not in memory."""
    count = sum(1 for _ in train)  # It finds a fault in the files before the long steps, too.
    with tempfile.TemporaryDirectory(prefix="reorder-phrasal-") as name:
        folder, orders = Path(name), None
        if preordering.given != "none" and not settings.lattices:
            logger.info("reordering the source")
            found = _shown("reordering", preordering.apply(pair.source for pair in train), count)
            write_reorderings(orders := folder / "orders", found, "order")
        if orders and train.alignment is not None:
            logger.info("your links move with the words; leave out --align to align in their order")

        def keep(_step: str, _inputs: object, fill: Callable[[Path], object]) -> Path:
            fill(folder)
            return folder

        return DecoderPlan.of(train, orders, settings, keep).build(given)


@dataclass(frozen=True)
class DecoderPlan:
    """All that decides a decoder. Both `reorder phrasal train` and `compare` come through here."""

    train: Bitext
    """With links, in the original indices."""
    orders: Path | None
    table: TableSettings
    language_model_order: int
    grammar: GrammarSettings | None
    only_for: tuple[Bitext, ...] = ()
    """If only these are ever translated, the table holds just what they may need."""

    @classmethod
    def of(
        cls, train: Bitext, orders: Path | None, settings: PhrasalSettings, keep: Keep
    ) -> "DecoderPlan":
        """If `train` has no links, they are made, in a folder that `keep` gives."""
        # A lattice holds the original order too, and Elming's table is learnt from that.
        orders = None if settings.lattices else orders
        if train.alignment is None:
            aligned_in = None if settings.permute_links else orders
            # eflomal samples at random. Run once for all seeds, its luck would pass for a gain.
            luck = settings.tuning.seed if settings.aligner == EFLOMAL else None
            name = settings.align_encoder
            how = train, settings.aligner, Path(name) if name and Path(name).is_dir() else name

            def write(folder: Path, bitext: Bitext = train) -> None:
                work = keep(STATES, None, lambda _: None) if name else None
                moved = None if aligned_in is None else read_orders(aligned_in)
                found = _aligner(settings, work).links(bitext, "grow-diag-final-and", orders=moved)
                write_lines(folder / _LINKS_NAME, map(format_links, found))

            folder = keep("phrase-links", [how, aligned_in, luck], write)
            train = replace(train, alignment=folder / _LINKS_NAME)
        grammar = settings.grammar if settings.hierarchical else None
        return cls(train, orders, settings.table, settings.language_model_order, grammar)

    def build(self, language_model: LanguageModel | None = None) -> Decoder:
        count = sum(1 for _ in read_lines(self.train.files()["alignment"]))
        pairs = _shown("reading", _reordered(self.train, self.orders), count)
        model = language_model or self.language_model_order
        sources = (pair.source for split in self.only_for for pair in split)
        return Decoder.train(pairs, self.table, model, self.grammar, sources)


def _shown(name: str, items: Iterable[Item], count: int) -> Iterator[Item]:
    with progress_bar(name, count) as advance:
        for item in items:
            yield item
            advance(1)


def _reordered(bitext: Bitext, orders: File | None) -> Iterator[SentencePair]:
    """Each pair with its source in the order that the file gives, and its links moved along."""
    if orders is None:
        return iter(bitext)
    return (pair.reordered(order) for pair, order in zip(bitext, read_orders(orders), strict=True))


def _aligner(settings: PhrasalSettings, work: Path | None = None) -> Aligner:
    return Aligner(settings.aligner, encoder=settings.align_encoder or None, work=work)

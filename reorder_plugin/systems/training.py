"""Training a whole system from a bitext."""

import logging
import tempfile
from pathlib import Path

from reorder_plugin.aligning.aligner import with_alignments
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.settings import changed
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import check_model_destination, data_hashes
from reorder_plugin.formats.yaml_file import read_settings
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.language_model import LanguageModel
from reorder_plugin.phrasal.settings import PhrasalSettings
from reorder_plugin.phrasal.tuning import tune
from reorder_plugin.systems.system import KIND, PhrasalSystem, Preordering

logger = logging.getLogger(__name__)


def train_phrasal(
    train: Bitext,
    dev: Bitext,
    output: File,
    *,
    reorderer: Reorderer | File | None = None,
    parser: str | None = None,
    config: File | PhrasalSettings | None = None,
    distortion_limit: int | None = None,
    lattice: str | None = None,
    orders: int | None = None,
    seed: int | None = None,
    language_model: File | None = None,
    jobs: int = 1,
    keep_together: bool | None = None,
) -> PhrasalSystem:
    """Build the tables from `train`, tune on `dev`, and save the system in the folder `output`.

    `lattice` is a scoring (`none`, `so` or `spto`) by which to translate the reorderer's lattices,
    and `orders` a number of its best orders to translate at once. `language_model` is an ARPA file.
    A `reorderer` that is an object is not saved, so `load_phrasal` needs it again.
    """
    settings = _settings(config, distortion_limit, lattice, orders, seed)
    check_model_destination(output, KIND)
    given = "none" if reorderer is None or reorderer == "" else reorderer
    preordering = Preordering(given, parser, keep_together)
    preordering.check(settings)
    # The dev set and the ARPA file come first, so that their faults show before the long steps.
    dev_pairs = list(dev)
    sources = list(preordering.sources((pair.source for pair in dev_pairs), settings))
    given_model = None if language_model is None else LanguageModel.read_arpa(language_model)

    decoder = _train_decoder(train, preordering, settings, given_model)
    sizes = len(decoder.table), len(decoder.language_model.ngrams.words)
    logger.info("%s phrase pairs, %s n-grams", *(f"{size:,}" for size in sizes))
    references = [pair.target for pair in dev_pairs]
    tuned = tune(decoder, sources, references, settings.search, settings.tuning, jobs=jobs)

    system = PhrasalSystem(decoder, tuned.weights, settings, preordering)
    system.save(output, dev_bleu=tuned.history, data=data_hashes({"train": train, "dev": dev}))
    logger.info("saved the system with dev BLEU %.2f in %s", tuned.bleu, output)
    return system


def _settings(
    config: File | PhrasalSettings | None,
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
    with tempfile.TemporaryDirectory(prefix="reorder-phrasal-") as folder:
        (aligned,) = with_alignments([train], Path(folder), "grow-diag-final-and")
        logger.info("extracting phrases")
        # A lattice holds the original order too, and Elming's table is learnt from that.
        pairs = aligned if settings.lattices else preordering.pairs(aligned)
        return Decoder.train(pairs, settings.table, given or settings.language_model_order)

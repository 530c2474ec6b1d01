"""Several systems as one. Its folder holds `config.json`, and a copy of each under `systems/`."""

import logging
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import changed, suggestion
from reorder_plugin.files import model_folder
from reorder_plugin.files.lines import File
from reorder_plugin.formats.bitext import Bitext, data_hashes
from reorder_plugin.phrasal.consensus import select_consensus, tune_consensus
from reorder_plugin.phrasal.multi_input import WIDTH, Member, choose_input, tune_inputs
from reorder_plugin.phrasal.rows import Doubles
from reorder_plugin.phrasal.settings import AnyWeights, TuningSettings, Weights
from reorder_plugin.systems.system import PhrasalSystem, batches
from reorder_plugin.text.record import as_sentences
from reorder_plugin.text.training import like_training

logger = logging.getLogger(__name__)

KIND = "phrasal-combination"
FORMAT_VERSION = 1
_WIDTHS = {"multi-input": WIDTH, "consensus": 1}
_HIDDEN = shutil.ignore_patterns(".*")  # Drafts, such as this one if it lies inside a system.

TunedMember = tuple[Member, AnyWeights]


@dataclass(frozen=True, eq=False)
class Combination:
    systems: tuple[PhrasalSystem, ...]
    method: str
    weights: Doubles
    """One row for each system."""

    @classmethod
    def load(cls, folder: File, *, parser: str | None = None) -> "Combination":
        config = model_folder.read_config(folder, KIND, FORMAT_VERSION)
        try:
            method, weights = config["method"], np.array(config["weights"], np.float64, ndmin=2)
            if weights.shape[1:] != (_WIDTHS[method],) or not np.isfinite(weights).all():
                raise ValueError
            for row in weights.tolist():
                Weights(*row[:-1])
        except (KeyError, TypeError, ValueError) as error:
            file = Path(folder, model_folder.CONFIG_NAME)
            raise DataError("the weights are damaged", model_folder.RESTORE_MODEL, file) from error
        members = (_member(folder, index) for index in range(len(weights)))
        return cls(tuple(PhrasalSystem.load(m, parser=parser) for m in members), method, weights)

    def with_search(self, **changes: int | str | None) -> "Combination":
        return replace(self, systems=tuple(each.with_search(**changes) for each in self.systems))

    @checks_types
    def translate(
        self,
        sentences: Iterable[Sentence | str],
        *,
        distortion_limit: int | None = None,
        jobs: int = 1,
    ) -> Iterator[str]:
        """One line for each sentence. Each system reorders it in its own way."""
        systems = self.with_search(distortion_limit=distortion_limit).systems
        for batch in batches(as_sentences(sentences, systems[0].training_text)):
            lines = translate_combined(self.method, _inputs(systems, batch), self.weights, jobs)
            yield from map(systems[0].respelt, lines, batch)


@checks_types
def combine_phrasal(
    folders: Sequence[File],
    dev: Bitext,
    output: File,
    *,
    method: str = "multi-input",
    parser: str | None = None,
    seed: int | None = None,
    jobs: int = 1,
) -> Combination:
    """Tune a combination of saved systems, and save it.

    Args:
        folders: Two or more systems. The first one's settings serve for tuning.
        dev: The pairs to tune on.
        output: The folder to write. It gets a copy of each system.
        method: `multi-input` chooses by model score, and `consensus` by agreement.
        parser: It replaces the one that the systems were trained with.
        seed: Of the tuning.
        jobs: Decoding threads.

    >>> dev = Bitext("dev.en", "dev.ja")
    >>> both = combine_phrasal(["system", "system"], dev, "both", method="consensus")
    >>> list(both.translate(["Quux"]))
    ['Quux']
    """
    if method not in _WIDTHS:
        raise UsageError(f"unknown method '{method}'", suggestion(method, _WIDTHS))
    if len(folders) < 2:
        raise UsageError("there is nothing to combine", "Name two or more systems.")
    model_folder.check_model_destination(output, KIND)
    systems = tuple(PhrasalSystem.load(folder, parser=parser) for folder in folders)
    if method == "multi-input" and any(each.decoder.is_hierarchical for each in systems):
        raise UsageError("'multi-input' takes no hierarchical system", "Use 'consensus'.")
    tuning = replace(systems[0].settings.tuning, seed=TuningSettings.seed)
    dev = like_training(dev, systems[0].training_text)
    settings, pairs = changed(tuning, seed=seed), list(dev)
    sources, references = [pair.source for pair in pairs], [pair.target for pair in pairs]
    if not any(references):
        raise DataError("the dev set has no usable pair", "Give a few hundred sentence pairs.")
    weights, bleu = tune_combination(method, _inputs(systems, sources), references, settings, jobs)
    combination = Combination(systems, method, weights)
    with model_folder.new_model_folder(output, KIND) as draft:
        for index, folder in enumerate(folders):
            shutil.copytree(folder, _member(draft, index), ignore=_HIDDEN)
        model_folder.write_config(
            draft,
            KIND,
            FORMAT_VERSION,
            method=method,
            weights=combination.weights.tolist(),
            dev_bleu=bleu,
            data=data_hashes({"dev": dev}),
        )
    logger.info("saved the combination with dev BLEU %.2f in %s", bleu, output)
    return combination


def tune_combination(
    method: str,
    systems: Sequence[TunedMember],
    references: Sequence[Sentence | str],
    settings: TuningSettings,
    jobs: int,
) -> tuple[Doubles, float]:
    """One row of weights for each system, and their dev BLEU."""
    if method == "consensus":
        weights, bleu = tune_consensus(_outputs(systems, jobs), references, settings)
        return weights[:, None], bleu
    members, own = zip(*systems, strict=True)
    return tune_inputs(members, own, references, settings, jobs)


def translate_combined(
    method: str, systems: Sequence[TunedMember], weights: Doubles, jobs: int
) -> list[str]:
    if method == "consensus":
        return select_consensus(_outputs(systems, jobs), weights[:, 0].tolist())
    return choose_input([member for member, _ in systems], weights, jobs)


def _outputs(systems: Sequence[TunedMember], jobs: int) -> list[list[str]]:
    return [each.translate(sources, own, search, jobs) for (each, sources, search), own in systems]


def _member(folder: File, index: int) -> Path:
    return Path(folder, "systems", str(index + 1))


def _inputs(systems: Sequence[PhrasalSystem], sentences: Sequence[Sentence]) -> list[TunedMember]:
    return [
        ((each.decoder, each.sources(each.tokens(sentences)), each.settings.search), each.weights)
        for each in systems
    ]

"""A trained system and its folder: `config.json`, two safetensors files, and its reorderer."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.lattice import Lattice
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import build_settings, changed
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import (
    CONFIG_NAME,
    new_model_folder,
    read_config,
    write_config,
)
from reorder_plugin.phrasal.decoder import Decoder, Translation
from reorder_plugin.phrasal.inputs import Source
from reorder_plugin.phrasal.language_model import LanguageModel
from reorder_plugin.phrasal.settings import PhrasalSettings, Weights
from reorder_plugin.phrasal.table import PhraseTable
from reorder_plugin.systems.preordering import Preordering

KIND = "phrasal"
FORMAT_VERSION = 1
_TABLE_NAME = "phrase_table.safetensors"
_LANGUAGE_MODEL_NAME = "language_model.safetensors"
_BATCH_SENTENCES = 1000

Item = TypeVar("Item")


@dataclass(frozen=True)
class PhrasalSystem:
    decoder: Decoder
    weights: Weights
    settings: PhrasalSettings
    preordering: Preordering

    @classmethod
    def load(
        cls, folder: File, *, parser: str | None = None, reorderer: Reorderer | File | None = None
    ) -> "PhrasalSystem":
        """`parser` and `reorderer` replace those that the system was trained with."""
        config, file = read_config(folder, KIND, FORMAT_VERSION), Path(folder, CONFIG_NAME)
        table = PhraseTable.load(Path(folder, _TABLE_NAME))
        return cls(
            Decoder(table, LanguageModel.load(Path(folder, _LANGUAGE_MODEL_NAME))),
            build_settings(Weights, config.get("weights"), file),
            build_settings(PhrasalSettings, config.get("settings"), file),
            Preordering.load(folder, config, parser, reorderer),
        )

    def save(self, folder: File, **provenance: Any) -> None:
        with new_model_folder(folder, KIND) as draft:
            self.decoder.table.save(draft / _TABLE_NAME)
            self.decoder.language_model.save(draft / _LANGUAGE_MODEL_NAME)
            entries = self.preordering.save(draft) | provenance
            entries |= {"settings": asdict(self.settings), "weights": asdict(self.weights)}
            write_config(draft, KIND, FORMAT_VERSION, ["numpy"], **entries)

    def with_search(self, **changes: int | str | None) -> "PhrasalSystem":
        """The same system with other `SearchSettings`. `None` keeps a setting as it is."""
        search = changed(self.settings.search, **changes)
        return replace(self, settings=changed(self.settings, search=search))

    def translate(
        self,
        sentences: Iterable[Sentence | str],
        *,
        distortion_limit: int | None = None,
        jobs: int = 1,
    ) -> Iterator[str]:
        """One line for each sentence. The system reorders them itself."""
        found = self.with_search(distortion_limit=distortion_limit).nbest(sentences, 1, jobs=jobs)
        return (best.text for (best,) in found)

    def nbest(
        self, sentences: Iterable[Sentence | str], count: int, *, jobs: int = 1
    ) -> Iterator[list[Translation]]:
        """From one to `count` different translations of each sentence, the best first."""
        return self._decode(self.preordering.sources(sentences, self.settings), count, jobs)

    def nbest_of_lattices(
        self, lattices: Iterable[Lattice], count: int, *, jobs: int = 1
    ) -> Iterator[list[Translation]]:
        """As `nbest`, for lattices that were made elsewhere. They are not reordered."""
        return self._decode(lattices, count, jobs)

    def _decode(
        self, sources: Iterable[Source], count: int, jobs: int
    ) -> Iterator[list[Translation]]:
        for batch in batches(sources, max(jobs, _BATCH_SENTENCES * 100 // max(count, 100))):
            yield from self.decoder.nbest(batch, self.weights, self.settings.search, count, jobs)


def batches(items: Iterable[Item], size: int = _BATCH_SENTENCES) -> Iterator[list[Item]]:
    if isinstance(items, str):
        raise UsageError("expected several sentences, not one string", "Put it in a list.")
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch

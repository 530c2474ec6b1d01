"""A reorderer with the decoder behind it, and their folder.

That holds `config.json`, two safetensors files, and a copy of the reorderer.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from itertools import islice, tee
from pathlib import Path
from typing import Any, TypeVar

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.lattice import Lattice
from reorder_plugin.core.reorderer import Reorderer, Reordering
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import build_settings, changed
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import (
    CONFIG_NAME,
    new_model_folder,
    read_config,
    write_config,
)
from reorder_plugin.formats.text import lowered, unfactored
from reorder_plugin.methods.preordering import OBJECT, Preordering
from reorder_plugin.phrasal.decoder import Decoder, Translation
from reorder_plugin.phrasal.inputs import Source
from reorder_plugin.phrasal.settings import AnyWeights, PhrasalSettings
from reorder_plugin.text.record import TextRecord, as_sentences

_FOLDER_NAME, _FILE_NAME = "reorderer", "reorderer.yaml"
KIND = "phrasal"
FORMAT_VERSION = 3
NO_DISTORTION = "a hierarchical system has no distortion limit", "Leave that argument out."
_BATCH_SENTENCES = 1000

Item = TypeVar("Item")


@dataclass(frozen=True)
class PhrasalSystem:
    """A trained translation system, as `train_phrasal` and `load_phrasal` return it.

    Args:
        decoder: The phrase table or the grammar, and the language model.
        weights: Those of the features, as tuned.
        settings: What it was trained with, and how it searches.
        preordering: Its reorderer, and how that is applied.
        training_text: How its text was tokenised and cased.

    >>> system = PhrasalSystem.load("system")
    >>> list(system.translate(["Quux", ""], distortion_limit=0))
    ['Quux', '']
    """

    decoder: Decoder
    weights: AnyWeights
    settings: PhrasalSettings
    preordering: Preordering
    training_text: TextRecord | None = None

    @classmethod
    @checks_types
    def load(
        cls, folder: File, *, parser: str | None = None, reorderer: Reorderer | File | None = None
    ) -> "PhrasalSystem":
        """`parser` and `reorderer` replace those that the system was trained with."""
        config, file = read_config(folder, KIND, FORMAT_VERSION), Path(folder, CONFIG_NAME)
        decoder = Decoder.load(folder)
        if isinstance(settings := config.get("settings"), dict):
            settings = {"aligner": "eflomal"} | settings  # The first versions knew no other.
        return cls(
            decoder,
            build_settings(decoder.weights_type, config.get("weights"), file),
            build_settings(PhrasalSettings, settings, file),
            _stored_preordering(folder, config, parser, reorderer),
            TextRecord.read(folder, config),
        )

    def save(self, folder: File, **provenance: Any) -> None:
        with new_model_folder(folder, KIND) as draft:
            self.decoder.save(draft)
            name = self.preordering.identity()
            if self.preordering.has_files:
                name = _FOLDER_NAME if Path(str(self.preordering.given)).is_dir() else _FILE_NAME
                self.preordering.copy_to(draft / name)
            entries = {"reorderer": name} | self.preordering.entries() | provenance
            settings = asdict(self.settings)
            entries["align_encoder"] = settings.pop(
                "align_encoder"
            )  # It has no say in translating.
            entries |= {"settings": settings, "weights": asdict(self.weights)}
            entries |= self.training_text.entries(draft) if self.training_text else {}
            write_config(draft, KIND, FORMAT_VERSION, ["numpy"], **entries)

    def with_search(self, **changes: int | str | None) -> "PhrasalSystem":
        """The same system with other `SearchSettings`. `None` keeps a setting as it is."""
        if self.decoder.is_hierarchical and changes.get("distortion_limit") is not None:
            raise UsageError(*NO_DISTORTION)
        search = changed(self.settings.search, **changes)
        return replace(self, settings=changed(self.settings, search=search))

    @checks_types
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
        typed, copies = tee(as_sentences(sentences, self.training_text))
        found = self._decode(self.sources(map(self.as_trained, copies)), count, jobs)
        return (
            [replace(each, text=self.respelt(each.text, sentence)) for each in translations]
            for translations, sentence in zip(found, typed, strict=True)
        )

    def sources(self, sentences: Iterable[Sentence | str]) -> Iterator[Reordering]:
        """What the decoder translates."""
        return self.preordering.apply(sentences, **self.settings.details)

    def tokens(self, sentences: Iterable[Sentence | str]) -> Iterator[Sentence]:
        """Tokenised and cased as the training text was."""
        return map(self.as_trained, as_sentences(sentences, self.training_text))

    def as_trained(self, sentence: Sentence) -> Sentence:
        record, sentence = self.training_text, unfactored(sentence)
        return lowered(sentence) if record and record.source.profile.lower_case else sentence

    def respelt(self, translation: str, typed: Sentence) -> str:
        """With each unknown word as it was typed, though the decoder saw it in lower case."""
        seen, typed = self.as_trained(typed), unfactored(typed)
        if seen.tokens == typed.tokens:
            return translation
        spellings: dict[str, list[str]] = {}
        for word, spelling in zip(seen.tokens, typed.tokens, strict=True):
            if self.decoder.is_unknown(word):
                spellings.setdefault(word, []).append(spelling)
        return " ".join((spellings.get(word) or [word]).pop(0) for word in translation.split(" "))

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


def _stored_preordering(
    folder: File, config: dict[str, Any], parser: str | None, reorderer: Reorderer | File | None
) -> Preordering:
    name = str(config.get("reorderer"))
    if reorderer is not None:
        stored = replace(Preordering.load(Path(), config, folder), given=reorderer)
    elif name == OBJECT:
        cause = "this system was trained with a Python object, which its folder cannot hold"
        remedy = "Use load_phrasal(folder, reorderer=...), or train with a name or a path."
        raise UsageError(cause, remedy, folder)
    else:
        is_copy = name in (_FOLDER_NAME, _FILE_NAME)
        stored = Preordering.load(Path(folder, name) if is_copy else name, config, folder)
    return changed(stored, parser=parser)


def batches(items: Iterable[Item], size: int = _BATCH_SENTENCES) -> Iterator[list[Item]]:
    if isinstance(items, str):
        raise UsageError("expected several sentences, not one string", "Put it in a list.")
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch

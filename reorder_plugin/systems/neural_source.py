"""How the source side of a Transformer's data is made. Raw input must later be made alike."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.permutation import Order, identity, invert, permute
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.methods.preordering import HASH_PREFIX, Preordering, identify
from reorder_plugin.text.subwords import SENTENCEPIECE, Segmented

TEXT, POSITIONS, BOTH, ORIGINAL = MODES = "text", "positions", "both", "original"
GIVEN_ORDERS = "--orders"
REORDERER_COPY, PIECES_COPY = "reorderer", "sentencepiece.model"


@dataclass(frozen=True)
class SourceSettings:
    """What was done to the source side. Input at translation time must get the same."""

    reorderer: str
    """As the user named it."""
    identity: str
    """The name of a reorderer that has one, a hash of the reorderer's files, or `GIVEN_ORDERS`."""
    mode: str
    source_language: str
    subwords: str
    """How the binarised source is split."""
    parser: str = ""
    sentencepiece_model: str = ""
    """Its hash, if the plugin did the splitting."""
    keep_together: bool = False
    """Version 1 has no such entry, and was made without."""
    edition: int = 1
    """Of a built-in reorderer."""
    whole_tags: bool = False
    """Whether language tags are spared the splitting. In older data they were not."""

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise ValueError(f"unknown mode '{self.mode}'")

    @property
    def has_second_encoding(self) -> bool:
        return self.mode in (POSITIONS, BOTH)

    def fingerprint(self) -> str:
        """Equal for data that one model can translate. Checkpoints store it.

        A parser may stand in for given trees, and a short BPE text may hold whole words only.
        """
        pieces = " sentencepiece" if self.subwords == SENTENCEPIECE else ""
        together = " together" if self.keep_together and self.identity != "none" else ""
        edition = f" edition {self.edition}" if self.edition > 1 else ""
        return f"{self.identity} {self.mode}{pieces}{together}{edition}"


@dataclass(frozen=True)
class SourceRecord:
    """The settings, and the folder with the copies that they refer to."""

    settings: SourceSettings
    folder: Path
    target_tokenizer: str | None = None
    """The one that turns translations back into running text. Older data does not say."""

    def preordering(self, parser: str | None = None, device: str | None = None) -> Preordering:
        """It holds wherever the folder has been moved. `parser` replaces the stored one."""
        name = self.settings.identity
        if name == GIVEN_ORDERS:
            cause = "data made with --orders has no reorderer for raw input"
            remedy = "Preprocess the input with its own --orders, and use fairseq-generate."
            raise UsageError(cause, remedy, self.folder)
        given = self._checked_copy(REORDERER_COPY, name) if name.startswith(HASH_PREFIX) else name
        stored = Preordering.load(given, vars(self.settings), self.folder)
        return replace(stored, parser=parser or stored.parser, device=device)

    def sentencepiece_model(self) -> Path | None:
        expected = self.settings.sentencepiece_model
        return self._checked_copy(PIECES_COPY, expected) if expected else None

    def _checked_copy(self, name: str, expected: str) -> Path:
        copy = self.folder / name
        if not copy.exists() or identify(copy) != expected:
            remedy = "Copy the whole folder again."
            raise DataError("this is missing, or is not what made the data", remedy, copy)
        return copy


@dataclass(frozen=True, slots=True)
class EncoderInput:
    """A source sentence as the model gets it."""

    tokens: list[str]
    origins: Order
    """The index that each token had."""
    positions: Order
    """Each token's place in the order that is not shown."""


def orders_in_mode(
    mode: str, preordering: Preordering, sentences: Iterable[Sentence]
) -> Iterator[Order]:
    """A baseline takes nothing from the reorderer but its way to read text."""
    if mode == ORIGINAL:
        return (identity(len(each)) for each in sentences)
    return (each.order for each in preordering.apply(sentences))


def encoder_input(sentence: Segmented, word_order: Order, mode: str) -> EncoderInput:
    tokens, order = sentence.tokens(), sentence.token_order(word_order)
    if mode == POSITIONS:
        return EncoderInput(tokens, identity(len(tokens)), invert(order))
    return EncoderInput(permute(tokens, order), order, order)

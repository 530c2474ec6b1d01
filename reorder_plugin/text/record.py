"""What a model knows of its training text. It stands under `text` in the model's config."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from reorder_plugin.core.errors import DataError, UsageError, file_name
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import build_settings
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import CONFIG_NAME, RESTORE_MODEL
from reorder_plugin.formats.text import is_raw, peek, plain
from reorder_plugin.text.profile import CASED, SAMPLE_LINES, Profile
from reorder_plugin.text.tokenizers import (
    AUTO,
    PIECES,
    Tokenizer,
    full_name,
    guess_language,
    tokenizer_for,
)

logger = logging.getLogger(__name__)

_WORDS_TO_GUESS_BY = 50
_SIDES = "source", "target"


@dataclass(frozen=True)
class Side:
    tokenizer: Tokenizer = Tokenizer()
    """It is `none` if the text came tokenised."""
    profile: Profile = Profile()

    def tokenizer_for(self, lines: Iterable[str]) -> tuple[Tokenizer, Iterator[str]]:
        """What makes these lines like the training text. And the lines."""
        sample, lines = peek(lines)
        if self.tokenizer:
            return Tokenizer() if is_raw(sample) is False else self.tokenizer, lines
        if (
            not is_raw(sample)
            or self.profile.raw
            or self.profile.subwords
            or not self.profile.words
        ):
            return Tokenizer(), lines
        # The user's own tokeniser is not known, so take the usual one for the language.
        name = full_name(guess_language(self.profile.words.split()[:_WORDS_TO_GUESS_BY]))
        try:
            _ = name == PIECES or Tokenizer(name).tool
        except UsageError:
            return Tokenizer(), lines
        return Tokenizer() if name == PIECES else Tokenizer(name), lines


@dataclass(frozen=True)
class TextRecord:
    source: Side = Side()
    target: Side = Side()
    _said: set[str] = field(default_factory=set, compare=False, repr=False, init=False)

    def as_seen(self, source: Sentence) -> Sentence:
        """As the model gets it: with plain marks, and in lower case if its training text was."""
        return plain(source, self.source.profile.lower_case)

    def warn_of(
        self, sample: Sequence[str], name: File, side: str = "source", lowers: bool = True
    ) -> None:
        """Say once how `sample` is unlike that side of the training text."""
        own, other = (self.source, self.target) if side == "source" else (self.target, self.source)
        for difference in own.profile.differences([s for s in sample if s], other.profile):
            if difference == CASED:
                difference += " The model sees it lower-cased." if lowers else " Lower-case it."
            self.say(f"{file_name(name)} {difference}", about=side + difference)

    def warn_of_language_model(self, words: Sequence[str], file: File) -> None:
        """`words` is its vocabulary, the likeliest first."""
        if cause := self.target.profile.unlike_vocabulary(words, self.source.profile):
            self.say(f"{file_name(file)} {cause}")

    def say(self, warning: str, about: str = "") -> None:
        if (about or warning) not in self._said:
            self._said.add(about or warning)
            logger.warning("%s", warning)

    def entries(self, folder: Path) -> dict[str, Any]:
        """For the config. Models of sentencepiece go beside it."""
        entries = {}
        for name, side in zip(_SIDES, (self.source, self.target), strict=True):
            if side.tokenizer.pieces:
                _pieces_file(folder, name).write_bytes(side.tokenizer.pieces)
            entries[name] = {"tokenizer": side.tokenizer.name, **asdict(side.profile)}
        return {"text": entries}

    @classmethod
    def read(cls, folder: File, config: Mapping[str, Any]) -> "TextRecord | None":
        if (entries := config.get("text")) is None:
            return None
        try:
            return cls(*(_read_side(Path(folder), name, dict(entries[name])) for name in _SIDES))
        except (KeyError, TypeError, ValueError, AttributeError, OSError, RuntimeError) as error:
            cause = "the record of the training text is missing a part, or is damaged"
            raise DataError(cause, RESTORE_MODEL, Path(folder, CONFIG_NAME)) from error


def _read_side(folder: Path, name: str, entries: dict[str, Any]) -> Side:
    tokenizer = Tokenizer(full_name(entries.pop("tokenizer")))
    if tokenizer.name == PIECES:
        tokenizer = replace(tokenizer, pieces=_pieces_file(folder, name).read_bytes())
        tokenizer("a")  # A damaged file shows now.
    return Side(tokenizer, build_settings(Profile, entries, folder / CONFIG_NAME))


def _pieces_file(folder: Path, side: str) -> Path:
    return folder / f"{side}.sentencepiece.model"


def input_tokenizer(
    asked: str | None, record: TextRecord | None, lines: Iterable[str]
) -> tuple[Tokenizer, Iterator[str]]:
    """What `--tokenize` names, or else what the model calls for. And the lines."""
    if asked is None:
        if record is None:
            return Tokenizer(), iter(lines)
        tokenizer, lines = record.source.tokenizer_for(lines)
        if tokenizer and not record.source.tokenizer:
            record.say(
                f"the input is not tokenised, unlike the training text: using {tokenizer.name}"
            )
        return tokenizer, lines
    if (
        record
        and record.source.tokenizer
        and full_name(asked) in (AUTO, record.source.tokenizer.name)
    ):
        return record.source.tokenizer, iter(lines)
    return tokenizer_for(asked, lines)


def as_sentences(
    given: Iterable[Sentence | str], record: TextRecord | None, asked: str | None = None
) -> Iterator[Sentence]:
    """Lines are tokenised and checked as a file's are. A `Sentence` has its tokens already."""
    if isinstance(given, str):
        raise UsageError("expected several sentences, not one string", "Put it in a list.")

    def split() -> Iterator[Sentence]:
        remaining = iter(given)
        opening = list(islice(remaining, SAMPLE_LINES))
        tokenizer, _ = input_tokenizer(asked, record, [e for e in opening if isinstance(e, str)])
        first = [tokenizer(each) if isinstance(each, str) else each for each in opening]
        if record:
            record.warn_of(list(map(str, first)), "the input")
        yield from first
        yield from (tokenizer(each) if isinstance(each, str) else each for each in remaining)

    return split()

"""Making a bitext ready to train on, whether it is raw or tokenised."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import TypeVar

from reorder_plugin.core.errors import UsageError, file_name
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File, TemporaryCopy
from reorder_plugin.formats.annotations import count_tags
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.formats.conllu import as_conllu
from reorder_plugin.formats.fields import SOURCE, TARGET
from reorder_plugin.formats.pharaoh import read_alignments
from reorder_plugin.formats.sentences import sentences_in
from reorder_plugin.formats.table import CONLLU, TEXT
from reorder_plugin.formats.text import is_raw, peek
from reorder_plugin.text.profile import SAMPLE_LINES, Profile
from reorder_plugin.text.record import Side, TextRecord
from reorder_plugin.text.tokenizers import AUTO, NONE, Tokenizer, full_name, tokenizer_for

logger = logging.getLogger(__name__)

_LINES_OF_LINKS = 1000
Split = TypeVar("Split", Bitext, Bitext | None)
Tokenizers = tuple[Tokenizer, Tokenizer]


def tokenizers_of(bitext: Bitext, like: TextRecord | None = None) -> Tokenizers:
    """Those that `bitext.tokenize` names. For `auto`, those of a model that is to read it."""
    names = [full_name(name) for name in (bitext.tokenize or AUTO).split(",")]
    if len(names) > 2:
        raise UsageError("there are only two sides to tokenise", "Write --tokenize SOURCE,TARGET.")
    names.append(NONE if names == [NONE] else AUTO)
    sides = (like.source, like.target) if like else (Side(), Side())
    source, target = (_tokenizer(bitext, n, names[n], sides[n]) for n in (SOURCE, TARGET))
    return source, target


def _tokenizer(bitext: Bitext, side: int, name: str, like: Side) -> Tokenizer:
    if name == NONE or (opened := bitext.opened(side))[0] != "text":
        return Tokenizer()
    return aligned_tokenizer(name, opened[1], bitext.alignment, side, like.tokenizer)[0]


def aligned_tokenizer(
    name: str,
    lines: Iterable[str],
    alignment: File | None,
    side: int = SOURCE,
    like: Tokenizer | None = None,
) -> tuple[Tokenizer, Iterator[str]]:
    """For `auto`, none if the text is tokenised or the links count its words. And the lines."""
    sample, lines = peek(lines)
    if name == AUTO and not is_raw(sample):
        return Tokenizer(), lines
    if name == AUTO and alignment is not None:
        opening = list(islice(lines, _LINES_OF_LINKS))
        lines = chain(opening, lines)
        if links_fit_untokenized(opening, alignment, side):
            return Tokenizer(), lines
    return (like, lines) if like and name in (AUTO, like.name) else tokenizer_for(name, lines)


def links_fit_untokenized(lines: Iterable[str], alignment: File, side: int = SOURCE) -> bool:
    """Whether the links were made on raw text. Those of tokens would reach past its words."""
    for line, links in islice(
        zip(lines, read_alignments(alignment), strict=False), _LINES_OF_LINKS
    ):
        if links and max(link[side] for link in links) >= len(line.split()):
            return False
    return True


def tokenized(bitext: Bitext, tokenizers: Tokenizers | None = None) -> Bitext:
    """With its raw sides in temporary files, which last as long as the result.

    Training reads its text many times, and tokenising is slower than all the rest of reading.
    """
    tokenizers = tokenizers or tokenizers_of(bitext)
    if not any(tokenizers):
        return replace(bitext, tokenize=NONE)
    source, target = (_copy(bitext, n, side_text(bitext, n, t)) for n, t in enumerate(tokenizers))
    return Bitext(source, target, bitext.alignment, tokenize=NONE)


def without_tags(bitext: Bitext) -> Bitext:
    """Tokenised text as a reorderer will see it, which is without language and style tags."""
    if not any(map(count_tags, islice(_lines(bitext, SOURCE), SAMPLE_LINES))):
        return bitext
    counts = [list(map(count_tags, _lines(bitext, side))) for side in (SOURCE, TARGET)]

    def words(side: int) -> Iterator[str]:
        write: Callable[[Sentence], str] = "{}\n".format if _is_text(bitext, side) else as_conllu
        for sentence, tags in zip(bitext.sentences(side), counts[side], strict=True):
            yield write(sentence.part(range(tags, len(sentence))))

    source, target = (_copy(bitext, side, words(side)) for side in (SOURCE, TARGET))
    pairs = zip(bitext, *counts, strict=True)
    links = ([(i - m, j - n) for i, j in pair.links if i >= m and j >= n] for pair, m, n in pairs)
    return Bitext(source, target, links if bitext.alignment else None, tokenize=NONE)


def _is_text(bitext: Bitext, side: int) -> bool:
    return bitext.opened(side)[0] == "text"


def _copy(bitext: Bitext, side: int, content: Iterable[str]) -> File:
    format = TEXT if _is_text(bitext, side) else CONLLU
    return TemporaryCopy(bitext.file_of(side), map(str.encode, content), format)


def side_text(bitext: Bitext, side: int, tokenizer: Tokenizer) -> Iterator[str]:
    """The content of a file with one side's tokens, or with its trees."""
    opened = bitext.opened(side)
    if opened[0] != "text":
        yield from map(as_conllu, sentences_in(opened, bitext.file_of(side)))
        return
    sample, lines = peek(opened[1])
    if tokenizer:
        reason = "the text is not tokenised, so " if is_raw(sample) else ""
        name = file_name(bitext.file_of(side))
        logger.info("%s: %s%s finds its words", name, reason, tokenizer.name)
    yield from (f"{tokenizer(line)}\n" for line in lines)


def like_training(bitext: Bitext, record: TextRecord | None) -> Bitext:
    """A dev or test set, tokenised as the training text was, with warnings if it is unlike it."""
    if record is None:
        return bitext
    sides = list(enumerate((record.source, record.target)))
    if bitext.tokenize != NONE:
        source, target = (_repeated(bitext, number, side) for number, side in sides)
        bitext = tokenized(bitext, (source, target))
    for number, name in enumerate(("source", "target")):
        sample = list(islice(_lines(bitext, number), SAMPLE_LINES))
        record.warn_of(sample, bitext.file_of(number), name, lowers=False)
    return bitext


def _repeated(bitext: Bitext, number: int, side: Side) -> Tokenizer:
    if (opened := bitext.opened(number))[0] != "text":
        return Tokenizer()
    tokenizer, lines = side.tokenizer_for(opened[1])
    if not side.tokenizer and bitext.alignment is not None:
        return Tokenizer() if links_fit_untokenized(lines, bitext.alignment, number) else tokenizer
    return tokenizer


def prepared(
    train: Bitext, *others: Split, like: TextRecord | None = None
) -> tuple[Bitext, list[Split], TextRecord]:
    """All the splits as tokens, and the record for the model."""
    tokenizers = tokenizers_of(train, like)
    train = tokenized(train, tokenizers)
    record = TextRecord(*(Side(tokenizers[n], Profile.of(_lines(train, n))) for n in (0, 1)))
    return train, [each and like_training(each, record) for each in others], record


def _lines(bitext: Bitext, side: int) -> Iterator[str]:
    return map(str, bitext.sentences(side))

"""From raw sentence pairs to tokenised splits that share no sentence."""

import html
import random
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, partial

import regex

from reorder_plugin.corpora.folder import RAW
from reorder_plugin.corpora.recipes import Pair, Texts, as_files
from reorder_plugin.text.tools import jieba

_DEV_PAIRS, _MAX_WORDS, _MAX_RATIO = 1000, 60, 3
_ENTITY = regex.compile(r"&#?\w+;")
_INVISIBLE = regex.compile(r"[\p{Cf}\p{Cc}--\u200c\u200d]", regex.V1)
_CURLY_APOSTROPHE = regex.compile(r"(?<=\w)’(?=\w)")
_NO_LETTER = regex.compile(r"\W")
_IN_A_WORD = (
    r"[\p{L}\p{M}\p{N}\u200c\u200d]",
    r"(?<=\d),(?=\d)",
    r"(?<=[A-Za-z\d])[.-](?=[A-Za-z\d])",
)
_TOKEN = regex.compile(rf"(?:{'|'.join(_IN_A_WORD)})+|\.+|\S")
_UNKNOWN_TO_MOSES = "hi", "ko", "ur"


@cache
def moses(language: str) -> Callable[[str], list[str]]:
    from sacremoses import MosesTokenizer

    return partial(MosesTokenizer(language).tokenize, escape=False)


def cleaned(
    languages: str,
    train: Iterable[Pair],
    dev: Iterable[Pair],
    test: Iterable[Pair],
    is_raw: bool = True,
) -> Texts:
    """The test set keeps its order, and loses only pairs with an empty side."""
    source, target = languages.split("-")

    def tokenized(pairs: Iterable[Pair]) -> list[tuple[Pair, str]]:
        rows = (((_tokens(s, source), _tokens(t, target)), t.strip()) for s, t in pairs)
        return [row for row in rows if all(row[0])]

    tested = tokenized(test)
    test = [pair for pair, _ in tested]
    dev = _unseen((pair for pair, _ in tokenized(dev)), test)[:_DEV_PAIRS]
    train = [p for p in _unseen((pair for pair, _ in tokenized(train)), dev + test) if _is_sound(p)]
    random.Random(1).shuffle(train)
    files = as_files({"train": train, "dev": dev, "test": test}, (source, target))
    return files | ({f"test.{RAW}.{target}": [raw for _, raw in tested]} if is_raw else {})


def _tokens(line: str, language: str) -> str:
    line = _ENTITY.sub(lambda entity: html.unescape(entity[0]), line)
    words = (_INVISIBLE.sub("", word) for word in line.split())
    line = unicodedata.normalize("NFC", " ".join(filter(None, words)))
    if language == "zh":
        return " ".join(word for piece in jieba()(line) for word in piece.split())
    if language in _UNKNOWN_TO_MOSES:
        return " ".join(_TOKEN.findall(line))
    return " ".join(moses(language)(_CURLY_APOSTROPHE.sub("'", line)))


def _letters(line: str) -> str:
    return _NO_LETTER.sub("", line.lower())


def _unseen(pairs: Iterable[Pair], others: Iterable[Pair]) -> list[Pair]:
    """Each once, and none with a side of the others."""
    taken = {_letters(side) for pair in others for side in pair}
    return [pair for pair in dict.fromkeys(pairs) if not taken & set(map(_letters, pair))]


def _is_sound(pair: Pair) -> bool:
    lengths = [len(side.split()) for side in pair]
    is_copy = _letters(pair[0]) == _letters(pair[1])
    return max(lengths) <= _MAX_WORDS and max(lengths) < _MAX_RATIO * min(lengths) and not is_copy

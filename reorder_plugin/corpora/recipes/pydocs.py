"""Python's manual in Korean. It is split by file, so the test set is on modules never seen."""

import random

import polib
import regex

from reorder_plugin.corpora.recipes import Pair, Texts
from reorder_plugin.corpora.recipes.cleaning import cleaned
from reorder_plugin.corpora.repository import Snapshot

_SMALL_FILE, _ENOUGH = 150, {"test": 2400, "dev": 1100}

_FOOTNOTE_OR_BLOCK = regex.compile(r"\s*\[#\w*\]_|\s+::$|(?<=:):$")
_LITERAL = r"``(?<shown>.+?)``"
_REFERENCE = r"(?::(?<role>[\w:+-]+):)?`(?<target>[^`]+)`_{0,2}"
_EMPHASIS = r"\*{1,2}(?<shown>[^\s*](?:[^*]*[^\s*])?)\*{1,2}"
_MARKUP = regex.compile(f"{_LITERAL}|{_REFERENCE}|{_EMPHASIS}")
_TITLED = regex.compile(r"(.+?)\s*<[^<>]+>$")
_ESCAPE = regex.compile(r"\\ |\\(?![A-Za-z\d])")
_STOP = r"[.?!][)\"']*"
_ENGLISH_END = regex.compile(rf"(?<=(?<!\b(?:e\.g|i\.e|vs|cf)){_STOP}) +(?![a-z])")
_KOREAN_END = regex.compile(rf"(?<=\p{{Hangul}}\)?{_STOP}) +")
_LAST_STOP = regex.compile(r"(?<=\w)\.$")  # Moses would leave it on a name such as os.path.


def korean(source: Snapshot) -> Texts:
    files = [content for _, content in source.contents(lambda path: path.endswith(".po"))]
    random.Random(1).shuffle(files)
    train: list[Pair] = []
    held: dict[str, dict[str, str]] = {split: {} for split in _ENOUGH}
    for content in files:
        entries = polib.pofile(content.decode()).translated_entries()
        paragraphs = [_sentences(entry.msgid, entry.msgstr) for entry in entries]
        single = dict(each[0] for each in paragraphs if len(each) == 1 and _is_prose(each[0]))
        short = [split for split, pairs in held.items() if len(pairs) < _ENOUGH[split]]
        if short and len(single) <= _SMALL_FILE:
            held[short[0]] |= single
        else:  # For training, paragraphs of two sentences are aligned surely enough.
            train += filter(
                _is_prose, (pair for each in paragraphs if len(each) <= 2 for pair in each)
            )
    return cleaned("en-ko", train, held["dev"].items(), held["test"].items())


def _sentences(english: str, korean: str) -> list[Pair]:
    """None, unless both sides have as many."""
    ours, theirs = _ENGLISH_END.split(_as_shown(english)), _KOREAN_END.split(_as_shown(korean))
    if len(ours) != len(theirs) or "\n" in english:
        return []
    return [(_LAST_STOP.sub(" .", one), other) for one, other in zip(ours, theirs, strict=True)]


def _is_prose(pair: Pair) -> bool:
    english, korean = pair
    return bool(
        regex.search(r"^[A-Za-z].*[.?!:]$", english)
        and regex.search(r"\p{Hangul}.*[.?!:]$", korean)
        and len(regex.findall(r"\b[a-z]{2,}\b", english)) >= 3
        and "`" not in english + korean
    )


def _as_shown(text: str) -> str:
    """Without the inline markup of reStructuredText."""
    text = _MARKUP.sub(lambda m: m["shown"] or _label(m), _FOOTNOTE_OR_BLOCK.sub("", text))
    return " ".join(_ESCAPE.sub("", text).split())


def _label(reference: regex.Match[str]) -> str:
    titled = _TITLED.match(reference["target"])
    label: str = (titled[1] if titled else reference["target"]).lstrip("!.")
    if label.startswith("~"):
        label = label.lstrip("~").rpartition(".")[2]
    return f"{reference['role'].upper()} {label}" if reference["role"] in ("pep", "rfc") else label

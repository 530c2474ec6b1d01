"""`--tokenize`: naming a tokeniser, or choosing one that suits the text."""

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import tee
from typing import TYPE_CHECKING, Any

from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.annotations import bare_words
from reorder_plugin.formats.text import peek

if TYPE_CHECKING:
    from reorder_plugin.text.cuts import Tool

logger = logging.getLogger(__name__)

AUTO, NONE, PIECES = "auto", "none", "sentencepiece"
_BY_LANGUAGE = {
    "ja": "fugashi",
    **dict.fromkeys(["zh", "yue", "wuu", "lzh"], "jieba"),
    "th": "pythainlp",
    **dict.fromkeys(["bo", "dz", "km", "lo", "my", "shn"], PIECES),
}
_BY_SCRIPT = {"CJK": "zh", "THAI": "th", "TIBETAN": "bo", "KHMER": "km", "LAO": "lo"}
_BY_SCRIPT |= {"MYANMAR": "my", "HANGUL": "ko", "DEVANAGARI": "hi", "GREEK": "el", "CYRILLIC": "ru"}
# Enough to choose Moses's abbreviations and its rule for apostrophes.
_COMMON_WORDS = {
    "en": "the and of to is you that it with was",
    "de": "der die das und ist nicht ich ein zu den",
    "nl": "het een van ik niet dat op zijn voor hij",
    "fr": "le les des et est je une pas dans du",
    "it": "il di che non per sono della è gli più",
    "es": "el los las y por una es con muy pero",
    "pt": "não uma os é com em ao você do são",
}
_UNSPACED = "\u0e00-\u109f\u1780-\u17ff\u3000-\u30ff\u3400-\u9fff\uff00-\uffef"
_SPACE_TO_DROP = re.compile(f"(?<=[{_UNSPACED}]) | (?=[{_UNSPACED}])")
_REMEDY = "Use moses, moses:de, fugashi, jieba, pythainlp, sentencepiece, a language, auto or none."


@dataclass(frozen=True)
class Tokenizer:
    """It loads its tool on first use, so it can travel to a worker."""

    name: str = NONE
    pieces: bytes = field(default=b"", repr=False)
    """The model of sentencepiece."""

    def __bool__(self) -> bool:
        return self.name != NONE

    def __reduce__(self) -> tuple[object, ...]:
        return Tokenizer, (self.name, self.pieces)

    def __call__(self, line: str) -> Sentence:
        return Sentence.from_text(line) if self.name == NONE else Sentence(self._cut(line))

    def detokenize(self, line: str) -> str:
        """Tokens as running text."""
        if self.name.startswith("moses"):
            return self._detokenizer.detokenize(line.split(), unescape=False)
        return _SPACE_TO_DROP.sub("", line) if self else line

    @cached_property
    def tool(self) -> "Tool":
        from reorder_plugin.text import tools

        name, _, language = self.name.partition(":")
        if name == PIECES:
            return tools.sentencepiece(self.pieces)
        if name not in ("moses", *_BY_LANGUAGE.values()):
            raise UsageError(f"unknown tokeniser '{self.name}'", _REMEDY)
        return tools.moses(language) if name == "moses" else getattr(tools, name)()

    @cached_property
    def _cut(self) -> Callable[[str], tuple[str, ...]]:
        from reorder_plugin.text.cuts import cut

        return partial(cut, tool=self.tool)

    @cached_property
    def _detokenizer(self) -> Any:
        from sacremoses import MosesDetokenizer

        return MosesDetokenizer(self.name.partition(":")[2])


def full_name(name: str) -> str:
    """Of the tool for what a user wrote, such as `moses:deu` or `ja`."""
    tool, _, code = name.strip().lower().partition(":")
    if tool == "moses":
        if (language := _language(code or "en", name)) in _BY_LANGUAGE:
            remedy = f"Use --tokenize {language}, which takes a word segmenter."
            raise UsageError(f"Moses cannot find the words of '{language}' text", remedy)
        return f"moses:{language}"
    if not code and tool in (AUTO, NONE, *_BY_LANGUAGE.values()):
        return tool
    return _for_language(_language(name.strip(), name))


def tokenizer_for(name: str, lines: Iterable[str]) -> tuple[Tokenizer, Iterator[str]]:
    """The named tokeniser, or for `auto` the best one at hand for raw `lines`. And the lines."""
    sample, lines = peek(lines)
    if (chosen := full_name(name)) == AUTO:
        chosen = _for_language(guess_language(sample))
        try:
            _ = chosen == PIECES or Tokenizer(chosen).tool
        except UsageError as error:
            logger.warning("falling back on sentencepiece, since %s", error)
            chosen = PIECES
    if chosen != PIECES or not sample:
        return Tokenizer(chosen if sample or chosen != PIECES else NONE), lines
    from reorder_plugin.text.tools import learn_pieces

    to_learn_from, lines = tee(lines)
    return Tokenizer(PIECES, learn_pieces(to_learn_from)), lines


def guess_language(sample: Sequence[str]) -> str:
    """By script, and then by common words. Any other language gets the rules of English."""
    text = " ".join(map(bare_words, sample))[:20_000].lower()
    scripts = Counter(script_of(letter) for letter in text if letter.isalpha())
    kana = scripts.pop("HIRAGANA", 0) + scripts.pop("KATAKANA", 0)
    if 10 * kana > scripts["CJK"] and 3 * (kana + scripts["CJK"]) > scripts["LATIN"]:
        return "ja"
    scripts["LATIN"] //= 3  # Names and code are in Latin letters in any language.
    if language := _BY_SCRIPT.get(scripts.most_common(1)[0][0]):
        return language
    words = Counter(re.findall(r"\w+", text))
    votes = {code: sum(words[w] for w in its.split()) for code, its in _COMMON_WORDS.items()}
    best = max(votes, key=votes.__getitem__)
    return best if 20 * votes[best] > words.total() else "en"


def script_of(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


def _for_language(language: str) -> str:
    return _BY_LANGUAGE.get(language, f"moses:{language}")


def _language(code: str, name: str) -> str:
    """The shortest code for one such as `de`, `deu`, `ger`, `de-AT` or `deu_Latn`."""
    import langcodes

    try:
        found = langcodes.Language.get(langcodes.standardize_tag(code, macro=True))
        if found.language and found.is_valid():
            return found.language
    except ValueError:
        pass
    raise UsageError(f"unknown tokeniser or language '{name}'", _REMEDY)

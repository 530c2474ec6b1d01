"""The rules of Moses's tokeniser, with sacremoses's lists of abbreviations and characters.

sacremoses itself takes longer to import, and to run, than a pointer network takes to reorder. Its
patterns list every letter of Unicode. These see each character's class instead, and the tests hold
them to the same tokens.
"""

import importlib
import importlib.util
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate, pairwise

# A class for each character beyond ASCII: a letter, a digit, both (as Ⅳ is), neither but still part
# of a word, or a symbol.
_LETTER, _DIGIT, _BOTH, _NEITHER, _SYMBOL = "a0\1\2#"
_LETTERS, _DIGITS = f"A-Za-z{_BOTH}", f"0-9{_BOTH}"
_STANDS_ALONE = re.compile(rf"([^{_LETTERS}{_DIGITS}{_NEITHER} .'`,-])")
_ELLIPSIS = re.compile(r"(\.\.+)")
_TIGHT_COMMA = re.compile(",(?! )")  # Any other stands alone.
_COMMAS = [
    (re.compile(f"([^{_DIGITS}]),"), r"\1 , "),
    (re.compile(f",([^{_DIGITS}])"), r" , \1"),
    (re.compile(f"(?<=[{_DIGITS}]),$"), " , "),
]
_IN, _OUT, _APART = f"[{_LETTERS}]", f"[^{_LETTERS}]", " ' "
# What stands before an apostrophe, what it becomes, and what stands after it.
_ROMANCE = [(_OUT, _APART, _OUT), (_OUT, _APART, _IN), (_IN, _APART, _OUT), (_IN, "' ", _IN)]
_APOSTROPHES = {
    "en": [
        (_OUT, _APART, _OUT),
        (f"[^{_LETTERS}{_DIGITS}]", _APART, _IN),
        (_IN, _APART, _OUT),
        (_IN, " '", _IN),
        (f"[{_DIGITS}]", " '", "s"),
    ],
    "fr": _ROMANCE,
    "it": _ROMANCE,
}


class Moses:
    def __init__(self, language: str) -> None:
        with _without_its_tokeniser():
            corpus, indic = (
                importlib.import_module(f"sacremoses.{m}") for m in ("corpus", "indic")
            )
            listed = {each.strip() for each in corpus.NonbreakingPrefixes().words(language)}
            names = "IsAlnum", "IsAlpha", "IsN", "IsLower", *["Hangul"] * (language == "ko")
            parts = ["".join(corpus.Perluniprops().chars(name)) for name in names]
        signs = "".join([*indic.VIRAMAS, *indic.NUKTAS, *parts[4:]])
        self._classes = _Classes(parts[0] + signs, parts[1] + signs, parts[2])
        self._letters, self._lower_case = parts[1] + signs, parts[3]
        self._before_numbers = {e.rpartition(" ")[0] for e in listed if " #NUMERIC_ONLY#" in e}
        self._abbreviations = listed - self._before_numbers
        self._apostrophes = [
            (re.compile(f"({before})'({after})"), rf"\1{becomes}\2")
            for before, becomes, after in _APOSTROPHES.get(language, ())
        ]

    def knows(self, letter: str) -> bool:
        return self._classes[ord(letter)] != _SYMBOL

    def __call__(self, text: str) -> list[str]:
        """`text` has single spaces, and no control characters."""
        if text.isascii():
            tokens = self._spaced(text).split()
        else:
            solid = text.replace(" ", "")
            ends = accumulate(map(len, self._spaced(text.translate(self._classes)).split()))
            tokens = [solid[start:end] for start, end in pairwise([0, *ends])]
        for index in reversed([n for n, token in enumerate(tokens) if token[-1] == "."]):
            word, following = tokens[index][:-1], "".join(tokens[index + 1 : index + 2])[:1]
            if word.strip(".") and not self._is_abbreviation(word, following):
                tokens[index : index + 1] = word, "."
        if tokens and tokens[-1].endswith(".'"):
            tokens[-1:] = filter(None, [tokens[-1][:-2], ".", "'"])
        return tokens

    def _spaced(self, text: str) -> str:
        text = " ".join(_STANDS_ALONE.split(text))
        if ".." in text:
            text = " ".join(_ELLIPSIS.split(text))
        if _TIGHT_COMMA.search(text):
            for pattern, replacement in _COMMAS:
                text = pattern.sub(replacement, text)
        else:
            text = text.replace(",", " , ")
        if "'" in text:
            for pattern, replacement in self._apostrophes:
                text = pattern.sub(replacement, text)
            return text if self._apostrophes else text.replace("'", _APART)
        return text

    def _is_abbreviation(self, word: str, following: str) -> bool:
        return (
            word in self._abbreviations
            or ("." in word and any(each in self._letters for each in word))
            or (following != "" and following in self._lower_case)
            or (word in self._before_numbers and "0" <= following <= "9")
        )


class _Classes(dict[int, str]):
    """For `str.translate`. It looks a character up when it first meets it."""

    def __init__(self, in_words: str, letters: str, digits: str) -> None:
        super().__init__({code: chr(code) for code in range(128)})
        self._in_words, self._letters, self._digits = in_words, letters, digits

    def __missing__(self, code: int) -> str:
        character, found = chr(code), _SYMBOL
        if character in self._in_words:
            is_digit = character in self._digits
            found = [[_NEITHER, _DIGIT], [_LETTER, _BOTH]][character in self._letters][is_digit]
        self[code] = found
        return found


@contextmanager
def _without_its_tokeniser() -> Iterator[None]:
    """Lets modules of sacremoses be imported without its `__init__`, which loads all the others."""
    if "sacremoses" in sys.modules or not (spec := importlib.util.find_spec("sacremoses")):
        yield
        return
    sys.modules["sacremoses"] = importlib.util.module_from_spec(spec)
    try:
        yield
    finally:
        for name in [each for each in sys.modules if each.partition(".")[0] == "sacremoses"]:
            del sys.modules[name]

"""Where a sentence ends inside a line of tokens.

Sentence splitters such as Punkt and pySBD want raw, cased text of a known language. This takes
tokens in any case, and says no when in doubt: a false end would stop every move across it.
"""

import re
from collections.abc import Container, Sequence

from reorder_plugin.zones.markup import with_spans
from reorder_plugin.zones.paired_marks import CLOSING_BRACKETS, OPENING

_ALWAYS_FINAL = frozenset("。｡।॥۔։።။។")
FINAL_MARKS = _ALWAYS_FINAL | {*".?!？！．؟", "?!", "!?", "!!", "??", "!!!", "???"}

_ABBREVIATIONS = frozenset(
    """
    abb abs adj adm adv al approx apr apt art assn assoc aug ave bros ca cap capt cf ch chap cit co
    col comdr corp dec dept dez dhr dipl dist div ed eds eg enz eq esp esq est etc evtl ex excl ext
    feb fig figs gen gov hon ibid ie inc incl ing inkl inst jan jul jun lit maj mar max messrs mevr
    mia min mio misc mlle mme mons no nos nov oct okt op para ph pres prof ref rep resp rev sec
    sen sep sept sog sra ste supt tel univ usw ver viz vol vols www yahoo
    г гг др им проф рис см стр ул डॉ प्रो
    """.split()  # noqa: SIM905
)
# Words that begin many sentences, and that seldom follow an ordinal, an initial or a short form.
_FIRST_WORDS = frozenset(
    """
    the this that these those there it he she they we you i his her their our my its however but
    a an in on at after when if what why how who then also therefore although because
    der die das er sie es wir ich ein eine aber de het een hij zij ze wij ik dit dat maar
    le la les il elle ils nous je el los las
    """.split()  # noqa: SIM905
)
_ENDS_OF_NAMES = {"com", "org", "net", "edu", "gov", "jp", "html", "txt", "py", "pdf", "exe"}
# An initial, an ordinal, a Roman numeral, letters with full stops, or consonants only.
_PERHAPS_SHORT = re.compile(
    r"[^\W\d_\u3040-\ud7ff]|\d{1,2}|[ivx]+|(\w{1,2}\.)+\w{1,2}|[b-df-hj-np-tv-xz]+"
)
_FINAL_WORD = re.compile(r" ([a-zß-ÿ]{3,})[.?!](?= ([^\W\d]+) )")


def sentence_end(
    tokens: Sequence[str], place: int, closing: Container[int], hidden: Container[int]
) -> int | None:
    """Where the next sentence starts, if the final mark at `place` ends one before the line does.

    The tokens in `closing` close something, and those in `hidden` are tags.
    """
    end = place + 1
    while end in closing:
        end += 1
    first = end
    while first < len(tokens) and (first in hidden or tokens[first] in _BEFORE_A_SENTENCE):
        first += 1
    last = place - 1
    while last in hidden or (last > 0 and tokens[place] != "." and tokens[last] in FINAL_MARKS):
        last -= 1
    if last < 0 or first == len(tokens) or tokens[last] == ".":
        return None
    if not (tokens[first][:1].isalnum() or tokens[first].startswith(("{", "%", "<", "$"))):
        return None
    closers = [tokens[index] for index in range(place + 1, end) if index not in hidden]
    if closers and not _ends_after(closers, tokens, place, first, reopens=first > end):
        return None
    return end if tokens[place] in _ALWAYS_FINAL or _ends(tokens, last, place, first) else None


_BEFORE_A_SENTENCE = OPENING | {"¿", "¡", "-", "–", "—"}


def final_words(text: str) -> list[int]:
    """The indices of words such as `tea.` that end a sentence, in tokens joined by spaces.

    Moses leaves the full stop on a word if the next one is in lower case.
    """
    if ". " not in text and "? " not in text and "! " not in text:
        return []
    return [
        start + 1
        for found, (start, _) in with_spans(_FINAL_WORD, text)
        if found[1] not in _ABBREVIATIONS
        and not _PERHAPS_SHORT.fullmatch(found[1])
        and (found[2] in _FIRST_WORDS or found[2].istitle())
    ]


def _ends_after(
    closers: list[str], tokens: Sequence[str], place: int, first: int, reopens: bool
) -> bool:
    """A quotation or an aside may end while its sentence goes on: `" Why ? " she asked .`"""
    word = tokens[first]
    if reopens and tokens[first - 1] == closers[-1]:
        return True
    if tokens[place] != ".":
        return word[0].isupper() and word != "I" and word.lower() in _FIRST_WORDS
    if word[0].isupper():
        return closers[-1] not in CLOSING_BRACKETS or word.lower() in _FIRST_WORDS
    return word in _FIRST_WORDS and closers[-1] not in CLOSING_BRACKETS


def _ends(tokens: Sequence[str], last: int, place: int, first: int) -> bool:
    before, word = tokens[last].lower(), tokens[first]
    is_initial = len(word) == 1 and tokens[first + 1 : first + 2] == (".",)
    is_first_word = word.lower() in _FIRST_WORDS and not is_initial
    is_capital = word[0].isupper()
    if word[0].islower() and _starts_with_a_capital(tokens):
        # Truecased text may begin with a name, and its next sentence in lower case.
        is_plain = before not in _ABBREVIATIONS and not _PERHAPS_SHORT.fullmatch(before)
        return tokens[place] == "." and is_first_word and is_plain
    if tokens[place] not in (".", "．"):
        return is_first_word or before != "yahoo" and word not in ("と", "って")
    if before in _ABBREVIATIONS:
        return is_first_word and is_capital
    if _PERHAPS_SHORT.fullmatch(before):
        return is_first_word and (is_capital or tokens[last - 1] != "." and before != "vs")
    if word[0].isdigit():
        return len(before) > 4 and before.isalpha()
    return word not in _ENDS_OF_NAMES and word.lower() not in ("ltd", "inc") and not is_initial


def _starts_with_a_capital(tokens: Sequence[str]) -> bool:
    return next((token[0].isupper() for token in tokens if token[:1].isalpha()), False)

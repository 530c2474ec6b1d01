"""Which brackets and quotation marks of a line belong together. One without a partner is a word."""

import re
from collections.abc import Sequence

_BRACKETS = {
    **dict(zip("([{（［｛〔【〈《〖〘〚⟨「『｢〝", ")]}）］｝〕】〉》〗〙〛⟩」』｣〟", strict=True)),
    "&#91;": "&#93;",
    **{f"-L{kind}B-": f"-R{kind}B-" for kind in "RSC"},
    **{f"-l{kind}b-": f"-r{kind}b-" for kind in "rsc"},
}
# Text from mixed sources closes a bracket in another width than it opened it.
_SHAPE = {"（": "(", "）": ")", "［": "[", "］": "]", "｛": "{", "｝": "}"}
_STRAIGHT = {'"', "&quot;", "＂"}
_QUOTES = {
    **dict.fromkeys(_STRAIGHT, {*_STRAIGHT, "”"}),
    "“": {"”", *_STRAIGHT},
    "„": {"“", "”", *_STRAIGHT},
    "”": {"”"},
    "«": {"»"},
    "»": {"«", "»"},
    "‹": {"›"},
    "›": {"‹"},
    "``": {"''", "&apos;&apos;", *_STRAIGHT},
    "''": {"''"},
    "`": {"'", "&apos;"},
    "'": {"'"},
    "&apos;": {"&apos;"},
    "‘": {"’", "'"},
    "‚": {"‘", "’"},
}
_APOSTROPHES = {"'", "&apos;", "’"}
_ONLY_OPENING = {*_BRACKETS, "„", "``", "`", "‚"}
CLOSING_BRACKETS = frozenset(_BRACKETS.values())
OPENING = frozenset({*_BRACKETS, *_QUOTES})
CLOSING = CLOSING_BRACKETS.union(*_QUOTES.values())
MARKS = OPENING | CLOSING

_AFTER_A_CLOSING_MARK = {*",.;:!?、。，", *CLOSING_BRACKETS}
_CLITICS = {"s", "t", "d", "m", "ll", "re", "ve", "em"}
_ELIDED = {*"cdjlmnost", "qu", "jusqu", "lorsqu", "puisqu", "aujourd", "dell", "nell", "sull"}
_NO_PLURALS = {"as", "is", "was", "has", "his", "its", "this", "says", "means", "reads", "als"}
_TURKISH = re.compile("[ışğİ]")
_TURKISH_SUFFIX = re.compile(r"n?[dt][ae](n|ki)?|[nsy]?[ıiuü]n?|[ny]?[ae]|y?l[aeıiuü]|[dt][ıiuü]r")


def paired_marks(
    tokens: Sequence[str], places: Sequence[int], regions: Sequence[int] | None = None
) -> list[tuple[int, int]]:
    """The indices of each pair among the marks at `places`. No two pairs cross.

    Both marks of a pair have the same number in `regions`, if there are any.
    """
    pairs, quotes = [], []
    opened: list[int] = []
    for place in places:
        mark = tokens[place]
        if mark in _BRACKETS:
            opened.append(place)
        elif mark not in CLOSING_BRACKETS:
            quotes.append(place)
        else:
            for depth in range(len(opened) - 1, -1, -1):
                awaited = _BRACKETS[tokens[start := opened[depth]]]
                if (awaited == mark or _SHAPE.get(awaited, awaited) == _SHAPE.get(mark, mark)) and (
                    regions is None or regions[start] == regions[place]
                ):
                    pairs.append((start, place))
                    del opened[depth:]
                    break
    if len(quotes) < 2:
        return pairs
    # Brackets are surer than quotes, so a quotation lies wholly inside or outside each pair.
    groups: dict[tuple[int, int], list[int]] = {}
    for place in quotes:
        around = next((start for start, end in pairs if start < place < end), -1) if pairs else -1
        groups.setdefault((around, regions[place] if regions else 0), []).append(place)
    for group in groups.values():
        pairs += _paired_quotes(tokens, group)
    return pairs


def _paired_quotes(tokens: Sequence[str], places: list[int]) -> list[tuple[int, int]]:
    pairs = []
    opened: list[int] = []
    for place in places:
        mark = tokens[place]
        if mark in _APOSTROPHES and _is_inside_a_word(tokens, place):
            continue
        for depth in range(len(opened) - 1, -1, -1):
            start = opened[depth]
            if mark in _QUOTES[tokens[start]] and _may_close(tokens, place, start):
                if not (_follows_a_number(tokens, start) and _follows_a_number(tokens, place)):
                    pairs.append((start, place))  # Otherwise they are inches, or minutes.
                del opened[depth:]
                break
        else:
            if _may_open(tokens, place, places):
                opened.append(place)
    for stray in opened:
        # Of three marks that are alike, the middle one could belong to either of the others.
        if tokens[stray] in _STRAIGHT and tokens[stray - 1] not in (",", ":"):
            pairs = [
                (start, end)
                for start, end in pairs
                if end > stray or tokens[end] != tokens[stray] or not _may_open(tokens, end, ())
            ]
    return pairs


def _may_close(tokens: Sequence[str], place: int, start: int) -> bool:
    before = tokens[place - 1]
    is_alike = tokens[place] == tokens[start]
    return not (is_alike and (place == start + 1 or before == ":" or before in _ONLY_OPENING))


def _may_open(tokens: Sequence[str], place: int, places: Sequence[int]) -> bool:
    mark = tokens[place]
    if mark not in _QUOTES or place + 1 == len(tokens):
        return False
    if mark not in CLOSING:
        return True
    if tokens[place + 1] in _AFTER_A_CLOSING_MARK and tokens[place + 1 : place + 3] != (".", "."):
        return False
    before = tokens[place - 1].lower() if place else ""
    if mark in _STRAIGHT:  # After a full stop, an odd one ends a quotation from an earlier line.
        return before not in (".", "?", "!") or sum(tokens[p] == mark for p in places) % 2 == 0
    if mark in _APOSTROPHES and before.endswith("s") and before not in _NO_PLURALS:
        # A possessive, unless the next mark cannot be one.
        later = next((p for p in places if p > place and tokens[p] == mark), None)
        return later is not None and _must_close(tokens, later, places)
    return True


def _must_close(tokens: Sequence[str], place: int, places: Sequence[int]) -> bool:
    is_last = all(tokens[p] != tokens[place] for p in places if p > place)
    return is_last and not tokens[place - 1].endswith("s")


def _is_inside_a_word(tokens: Sequence[str], place: int) -> bool:
    """As in `John ' s`, `l ' homme` and `Ankara ' da`."""
    if not 0 < place < len(tokens) - 1:
        return False
    before, after = tokens[place - 1].lower(), tokens[place + 1].lower()
    if not (before[-1:].isalnum() and after[:1].isalpha()):
        return False
    if after in _CLITICS or before in _ELIDED:
        return True
    return bool(_TURKISH_SUFFIX.fullmatch(after) and _TURKISH.search("".join(tokens)))


def _follows_a_number(tokens: Sequence[str], place: int) -> bool:
    return place > 0 and tokens[place - 1][-1:].isdigit() and tokens[place] in CLOSING

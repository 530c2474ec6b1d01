"""What toolkits add to a line of text: tags before its words, and factors on each."""

import re
from collections.abc import Sequence

_MOST_TAGS = 20
_NAME = r"[^\W\d][\w.:=+-]{0,60}|2\w[\w-]{0,20}"
_TAG = re.compile(
    r"(?:(?:>>|&gt;&gt;)[\w.:=+-]{1,60}(?:<<|&lt;&lt;)"  # Marian
    rf"|(?:<|&lt;)(?P<element>{_NAME})(?:>|&gt;)"  # <2ja>, <formal>, <lang:ja>
    rf"|<\|(?:{_NAME})\|>|<<(?:{_NAME})>>"
    r"|｟[^\s｟｠]{1,60}｠"  # OpenNMT
    r"|__[A-Za-z0-9][A-Za-z0-9_.:=-]{0,60}__"  # fairseq and M2M-100
    r"|(?:\[|&#91;)(?:2?[a-z]{2,3}(?:[-_][A-Za-z]{2,4})?|(?!OK)[A-Z]{2}|\w{1,20}[:=_]\w{1,20}"
    r"|(?i:(?:in)?formal|(?:im)?polite|casual|neutral|clean|noisy))(?:\]|&#93;)"
    r")(?![.,:;!?()'’]) ?"
    # mBART, NLLB, mRASP, and the prefixes of OpenNMT-py and fastText.
    r"|(?:[a-z]{2}_[A-Z]{2}|[a-z]{3}_[A-Z][a-z]{3}|LANG_TOK_[A-Z]+|@[\w-]{2,20}@"
    r"|__(?:opt|src|tgt|lang|label)_[\w-]{1,40})(?: |$)"
)
_STANDS_FOR_A_WORD = re.compile(
    r"(?:[\W_]|&lt;)+(?:mrk_\w+|(?:unk|oov|mask|blank|num|number|url|email|date|time|name|person"
    r"|user|ne|ent|term|ph|x|extra_id|init|main)(?![a-z]))",
    re.IGNORECASE,
)
_LONE_WORD = re.compile(r"[!-~]+\|[A-Z$.,:]+|\S+￨\S+")


def split_tags(text: str) -> tuple[list[str], str]:
    """The language and style tags at the start of a line with single spaces, and the rest."""
    tags: list[str] = []
    end = 0
    while len(tags) < _MOST_TAGS and (tag := _TAG.match(text, end)):
        closing = tag["element"] and rf"(?:<|&lt;) ?/ ?{re.escape(tag['element'])}\b"
        if _STANDS_FOR_A_WORD.match(tag[0]) or (closing and re.search(closing, text, re.I)):
            break
        tags.append(tag[0].rstrip())
        end = tag.end()
    return tags, text[end:]


def count_tags(text: str) -> int:
    """How many of the first tokens are such tags."""
    tags, rest = split_tags(text)
    return (text.count(" ", 0, len(text) - len(rest)) + (not rest)) if tags else 0


def without_factors(tokens: Sequence[str], text: str) -> tuple[str, ...] | None:
    """The words of tokens such as `she|PRP`, or None if the line is not of that kind.

    `text` is the tokens with spaces between them. A word may hold the separator itself.
    """
    separator = "￨" if "￨" in text else "|"
    if separator not in text:
        return None
    tags = count_tags(text)
    if len(tokens) == tags + 1 and not _LONE_WORD.fullmatch(tokens[-1]):
        return None  # Raw Japanese is one token, and may have a bar in it.
    counts = [0 if each.endswith(separator) else each.count(separator, 1) for each in tokens]
    counts[:tags] = [0] * tags
    found = list(filter(None, counts))
    if not found or 4 * len(found) < 3 * (len(tokens) - tags):
        return None
    factors = min(found)
    return tuple(
        token.rsplit(separator, factors)[0] if count else token
        for token, count in zip(tokens, counts, strict=True)
    )


def bare_words(line: str) -> str:
    """A line of tokens without its tags and factors."""
    words = without_factors(line.split(), line)
    return split_tags(" ".join(words) if words else line)[1]

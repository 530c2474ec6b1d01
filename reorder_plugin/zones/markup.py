"""Inline tags and placeholders in a line of tokens, whole or as a tokeniser has cut them up."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

Span = tuple[int, int]
"""The tokens `[start, end)`."""

PLACEHOLDER = (
    r"\$?\{\{?[\w.:!#,<>^+-]{0,40}\}\}?"  # {0}, {name:.2f}, ${name}, {{name}}
    r"|%\{\w+\}|(?<!\d)%(?:\d+\$|\(\w+\))?[-+0#]?\d*(?:\.\d+)?l{0,2}[sdifuxgcr@](?![^\W_])"
    r"|(?<![\w%])%\d\b|(?<![\w%])%[A-Z_]{2,}%|(?<!\w)\$[A-Za-z_]\w+"
)
_TAG = re.compile(
    r"(?:<|&lt;) ?(?P<closes>/ ?)?(?P<name>\w[\w:.-]*)"
    r"(?: [\w: -]{1,80}=[^<>]{0,2000}?)? ?(?P<empty>/ ?)?(?:>|&gt;)"
)
_PLAIN_CLOSING = re.compile(r"</([^<>]*)>")
_CUT_PLACEHOLDER = re.compile(
    r"(?<!\S)(?:(?<!\d )% (?:\d \$ |\( \w+ \) )?[sd]|(?:[$%] )?\{ \w+ \}|\{ \{ \w+ \} \}"
    r"|\{\{ [^{}]{1,80} \}\}|\{% [^{}]{1,80} %\})(?!\S)"
)
_BREAK = re.compile(r"[bh]r|2[a-z]{2,3}", re.IGNORECASE)  # <2ja> names the target language.


@dataclass
class Markup:
    pairs: list[tuple[Span, Span]] = field(default_factory=list)
    """Each opening tag with its closing tag."""
    wholes: list[Span] = field(default_factory=list)
    """Tokens that stand for one thing, and keep their order."""
    breaks: list[Span] = field(default_factory=list)
    """Tags that no word may cross."""
    hidden: set[int] = field(default_factory=set)
    """Tokens that are no words, and would only mislead a parser or a model."""


def may_hold_markup(text: str) -> bool:
    return "<" in text or "%" in text or "{" in text or "&lt;" in text


def find_markup(text: str) -> Markup:
    """`text` is tokens with one space between them."""
    markup, spans = Markup(), []
    opened: list[tuple[str, Span, bool]] = []
    tangled, awaited = False, Counter[str]()
    last_closing = {tag[1]: tag.start() for tag in _PLAIN_CLOSING.finditer(text)}
    for tag, span in with_spans(_TAG, text):
        name = tag["name"].lower()
        alone = not (text[tag.start() - 1 : tag.start()] + text[tag.end() : tag.end() + 1]).strip()
        spans.append(span)
        if tag["closes"] and awaited[name]:
            while (opening := opened.pop())[0] != name:
                tangled |= last_closing.get(opening[0], -1) >= tag.end()
                awaited[opening[0]] -= 1
                _add_placeholder(markup, *opening[1:])
            awaited[name] -= 1
            if opening[1][0] + 1 < span[1]:
                markup.pairs.append((opening[1], span))
                markup.hidden.update(range(*opening[1]) if opening[2] else ())
                markup.hidden.update(range(*span) if alone else ())
        elif tag["closes"] or _BREAK.fullmatch(name):
            markup.breaks.append(span)
            markup.hidden.update(range(*span) if alone else ())
        elif tag["empty"]:
            _add_placeholder(markup, span, alone)
        else:
            opened.append((name, span, alone))
            awaited[name] += 1
    for _, span, alone in opened:
        _add_placeholder(markup, span, alone)
    used = [*(span for pair in markup.pairs for span in pair), *markup.wholes, *markup.breaks]
    taken = {index for span in used for index in range(*span)}
    if tangled or len(taken) < sum(end - start for start, end in used):
        # The tags overlap or share a token, so any move among them could change what they enclose.
        return Markup(wholes=[(spans[0][0], spans[-1][1])])
    cut = (span for _, span in with_spans(_CUT_PLACEHOLDER, text))
    markup.wholes += [span for span in cut if taken.isdisjoint(range(*span))]
    return markup


def _add_placeholder(markup: Markup, span: Span, alone: bool) -> None:
    """A tag without a partner, such as `<unk>` or `<x id="1"/>`, counts as one word."""
    if span[0] + 1 < span[1]:
        markup.wholes.append(span)
        markup.hidden.update(range(span[0] + 1, span[1]) if alone else ())


def with_spans(pattern: re.Pattern[str], text: str) -> Iterator[tuple[re.Match[str], Span]]:
    start = done = 0
    for match in pattern.finditer(text):
        start, done = start + text.count(" ", done, match.start()), match.start()
        yield match, (start, start + match[0].count(" ") + 1)

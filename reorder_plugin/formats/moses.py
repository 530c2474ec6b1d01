"""Moses's text formats: phrase, reordering and rule tables, n-best lists, and their escapes."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from reorder_plugin.core.alignment import Links
from reorder_plugin.files.atomic import atomic_file
from reorder_plugin.files.lines import File
from reorder_plugin.formats.pharaoh import format_links

_SENTENCE_MARKS = ("<unk>", "<s>", "</s>")
_GLUE = f"""<s> [X] ||| <s> [S] ||| 1 |||
[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0
[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| {math.e} ||| 0-0 1-1
"""


class PhrasePair(NamedTuple):
    source: tuple[str, ...]
    target: tuple[str, ...]
    translation: Sequence[float]
    """p(source | target), its lexical weight, p(target | source), and its lexical weight."""
    reordering: Sequence[float]
    """Monotone, swap and discontinuous: to the phrase before, and then to the phrase after.
    A rule with gaps has the marks of its kind here."""
    links: Links


def write_tables(phrase_file: File, reordering_file: File, pairs: Iterable[PhrasePair]) -> None:
    with atomic_file(phrase_file) as phrases, atomic_file(reordering_file) as reorderings:
        for pair in pairs:
            key = f"{_phrase(pair.source)} ||| {_phrase(pair.target)} |||"
            phrases.write(f"{key} {_numbers(pair.translation)} ||| {format_links(pair.links)}\n")
            reorderings.write(f"{key} {_numbers(pair.reordering)}\n")


def write_grammar(
    rule_file: File, glue_file: File, rules: Iterable[PhrasePair], gaps: Container[str]
) -> None:
    """Each rule has both kinds of scores. The tokens in `gaps` are non-terminals."""

    def side(tokens: Iterable[str]) -> str:
        return " ".join([*("[X][X]" if t in gaps else escape_token(t) for t in tokens), "[X]"])

    with atomic_file(rule_file) as stream, atomic_file(glue_file) as glue:
        glue.write(_GLUE)
        for rule in rules:
            scores = _numbers([*rule.translation, *rule.reordering])
            fields = side(rule.source), side(rule.target), scores, format_links(rule.links)
            stream.write(" ||| ".join(fields) + "\n")


def format_nbest(index: int, text: str, features: Mapping[str, float], score: float) -> str:
    named = " ".join(f"{name}= {value:g}" for name, value in features.items())
    return f"{index} ||| {_phrase(text.split())} ||| {named} ||| {score:g}"


def _phrase(tokens: Iterable[str]) -> str:
    return " ".join(map(escape_token, tokens))


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:g}" for value in values)


def escape_token(token: str) -> str:
    """Spell a token that Moses's tables or an ARPA file would take for markup.

    These are Moses's own escapes, used only where needed, so that escaped text stays as it is.
    """
    if token in _SENTENCE_MARKS:
        return f"&lt;{token[1:-1]}&gt;"
    if token.startswith("[") and token.endswith("]"):  # A non-terminal.
        token = f"&#91;{token[1:-1]}&#93;"
    return token.replace("|", "&#124;")

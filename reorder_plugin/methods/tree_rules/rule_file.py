"""`rules.txt`: one rule a line, in the sequence in which they apply."""

import re
from collections.abc import Mapping, Sequence

from reorder_plugin.core.errors import DataError
from reorder_plugin.formats.atomic import write_lines
from reorder_plugin.formats.lines import File, read_lines
from reorder_plugin.methods.tree_rules.rule import Rule

_COMMENT = re.compile(r"(^|\s)#")  # Not every #, because it is a Penn tag.
_LEGEND = """\
# Each rule is tried on the whole tree, from the top, before the next. Edit them freely.
#   conditions -> the new order of a window of neighbouring children
# T is a tag and L a label: of the node (nT, nL), its parent (pT, pL), or a child in the
# window (1T, 1L, 2T...). _NN is a phrase whose head is an NN. none: there is no such node.
"""


def read_rules(file: File) -> list[Rule]:
    rules = []
    for number, line in enumerate(read_lines(file), 1):
        text = _COMMENT.split(line, maxsplit=1)[0]
        try:
            rules += [Rule.parse(text)] if text.strip() else []
        except ValueError as error:
            remedy = "Write one rule a line, like: 1L:head 2L:dobj -> 2,1"
            raise DataError(str(error), remedy, file, number) from None
    return rules


def write_rules(file: File, rules: Sequence[Rule], comments: Mapping[int, str]) -> None:
    """`comments` go beside the rules with these indices."""
    lines = (
        f"{rule!s:<52} # {index + 1}: {comments[index]}" if index in comments else str(rule)
        for index, rule in enumerate(rules)
    )
    write_lines(file, [_LEGEND, *lines])

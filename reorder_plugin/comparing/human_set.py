"""Sentences with links that people made. They are only ever scored against."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path

from reorder_plugin.aligning.metrics import OrderScore, score_orders
from reorder_plugin.files.lines import in_step, read_lines
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.pharaoh import check_links, read_alignments
from reorder_plugin.formats.sentences import read_sentences

logger = logging.getLogger(__name__)

_SPACE_AS_WORD = re.compile(r"(?:^| )[^\S\0-\x7f]+ +\S")


@dataclass(frozen=True)
class HumanSet:
    source: Path
    links: Path
    left_out: frozenset[int]
    """The lines whose links may count a wide or no-break space as a word, which we never do."""

    @classmethod
    def checked(cls, source: Path, links: Path) -> "HumanSet":
        lines = enumerate(read_lines(source), 1)
        left_out = frozenset(number for number, line in lines if _SPACE_AS_WORD.search(line))
        if left_out:
            message = "%s: a wide or no-break space stands as a word, so lines %s are not scored"
            logger.warning(message, source, ", ".join(map(str, sorted(left_out))))
        rows = in_step((source, read_sentences(source)), (links, read_alignments(links)))
        for number, (sentence, its_links) in enumerate(rows, 1):
            if number not in left_out:
                check_links(its_links, len(sentence), None, links, number)
        return cls(source, links, left_out)

    def score(self, orders: Path) -> OrderScore:
        rows = in_step((orders, read_orders(orders)), (self.links, read_alignments(self.links)))
        return score_orders(row for n, row in enumerate(rows, 1) if n not in self.left_out)

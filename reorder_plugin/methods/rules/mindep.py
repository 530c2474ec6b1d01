"""Minimal dependency reordering (Zwarts and Dras 2007)."""

from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from reorder_plugin.formats.lines import File
from reorder_plugin.methods.rules.head_distances import best_order, best_order_of_single_tokens, shd
from reorder_plugin.methods.rules.linearize import Arrange, Children, subtree_sizes
from reorder_plugin.methods.rules.method import FamilyMethod, read_rule_file
from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.restructuring import main_verbs_as_heads

LIMITED_RULES = Path(__file__).parent / "sets" / "mindep-limited.yaml"


@dataclass(frozen=True)
class Limits:
    single_tokens: bool = False
    threshold: float = 1.0
    """R: a new order must have at most this share of the old SHD²."""

    def __post_init__(self) -> None:
        if not 0 <= self.threshold <= 1:
            raise ValueError("'threshold' must be from 0 to 1")


class MinDepReorderer(FamilyMethod):
    def __init__(self, limits: Limits | None = None) -> None:
        self._limits = limits or Limits()

    @classmethod
    def load(cls, file: File = LIMITED_RULES) -> "MinDepReorderer":
        return cls(read_rule_file(Limits, file))

    def _restructure(self, tree: Analysis) -> None:
        main_verbs_as_heads(tree)

    def _arranger(self, tree: Analysis, children: Children) -> Arrange:
        return partial(self._arrange, tree, subtree_sizes(children))

    def _rule_name(self, tree: Analysis, head: int) -> str:
        return "minimal-distance"

    def _arrange(self, tree: Analysis, sizes: list[int], head: int, family: list[int]) -> list[int]:
        members = [i for i, w in enumerate(family) if w == head or tree.roles[w] != "punctuation"]
        if len(members) < 3:
            return family
        # Punctuation is no dependent. At the edges it stays, and elsewhere it goes with its
        # neighbour on the side away from the head.
        at = members.index(family.index(head))
        spans = [slice(members[i], members[i + 1]) for i in range(at)]
        spans.append(slice(members[at], members[at] + 1))
        spans += [slice(members[i - 1] + 1, members[i] + 1) for i in range(at + 1, len(members))]
        units = [family[span] for span in spans]
        lengths = [sum([sizes[word] for word in unit]) for unit in units]
        lengths[at] = 1
        order = _accepted_order(tuple(lengths), at, self._limits)
        arranged = [word for index in order for word in units[index]]
        return family[: members[0]] + arranged + family[members[-1] + 1 :]


@lru_cache(maxsize=8192)
def _accepted_order(sizes: tuple[int, ...], head: int, limits: Limits) -> list[int]:
    old = list(range(len(sizes)))
    new = (best_order_of_single_tokens if limits.single_tokens else best_order)(sizes, head)
    return new if shd(sizes, head, new) / shd(sizes, head, old) <= limits.threshold else old

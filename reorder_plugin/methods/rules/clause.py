"""A clause as one flat row of verbs and phrases, which is the same in every scheme."""

from collections.abc import Sequence

from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.schemes import Role

SEPARATORS: tuple[Role, ...] = ("punctuation", "conjunction")


class Clause:
    """`items` are the verbs, and the head words of the phrases, in their present order.

    `verbs` run from the outermost auxiliary to the main verb. A verb phrase that stands alone,
    such as an infinitive with `zu`, is a clause without a `finite` verb.
    """

    def __init__(
        self, tree: Analysis, head: int, items: list[int], verbs: list[int], wh_phrases: set[int]
    ) -> None:
        self.tree, self.source_items, self.items = tree, items, items
        self.verbs = [verb for verb in verbs if verb in items]
        # A phrase that was cut off from its own head plays no role here.
        self.roles: dict[int, Role] = {
            item: tree.roles[item] if tree.heads[item] in verbs and item not in verbs else "other"
            for item in items
        }
        self.moved: list[int] = []
        self.pinned: set[int] = set()
        self.subject = next(iter(self.having("subject", "expletive")), None)
        self.role = tree.roles[head]
        self.finite = self._finite_verb()
        self.first = next(item for item in items if self.roles[item] not in SEPARATORS)
        self.opener = self._opener(wh_phrases)
        """The complementizer, or the relative or question phrase."""
        self.is_subordinate = self.role == "relative clause" or self._opens_subclause()

    def having(self, *roles: Role) -> list[int]:
        return [item for item in self.items if self.roles[item] in roles]

    def between(self, left: int, right: int) -> list[int]:
        return self.items[self.items.index(left) + 1 : self.items.index(right)]

    def precedes(self, left: int, right: int) -> bool:
        return self.items.index(left) < self.items.index(right)

    def with_marker(self, verb: int) -> list[int]:
        """A verb, after its `to`, `zu` or `te` if it has one."""
        return [verb - 1, verb] if self.roles.get(verb - 1) == "infinitive marker" else [verb]

    def has_marker(self, verb: int) -> bool:
        return len(self.with_marker(verb)) > 1 or self.tree.tags[verb] == "VVIZU"

    def move_before(self, moving: Sequence[int], item: int) -> None:
        self._move(moving, self.items.index(item))

    def move_after(self, moving: Sequence[int], item: int) -> None:
        self._move(moving, self.items.index(item) + 1)

    def _move(self, moving: Sequence[int], gap: int) -> None:
        if not self.pinned.isdisjoint(moving):
            return
        items = [item for item in self.items[:gap] if item not in moving]
        items += [*moving, *[item for item in self.items[gap:] if item not in moving]]
        if items != self.items:
            self.items = items
            self.moved += moving

    def _finite_verb(self) -> int | None:
        outermost = self.verbs[0]
        if self.tree.classes[outermost] == "finite":
            return outermost
        # Taggers confuse finite verbs with infinitives, but only the first have a subject.
        return None if self.subject is None or self.has_marker(outermost) else outermost

    def _opener(self, wh_phrases: set[int]) -> int | None:
        first_verb = min(self.verbs)
        marked = [w for w in self.having("complementizer", "fronted phrase") if w < first_verb]
        if marked:
            return marked[-1]
        return self.first if self.first in wh_phrases and self.first < first_verb else None

    def _opens_subclause(self) -> bool:
        """In a direct question, the finite verb follows the question phrase at once."""
        if self.opener is None:
            return False
        if self.finite is None or self.roles[self.opener] == "complementizer":
            return True
        return any(self.roles[w] != "punctuation" for w in self.between(self.opener, self.finite))

"""The baseline of every comparison."""

from collections.abc import Sequence

from reorder_plugin.core.permutation import Order, identity
from reorder_plugin.core.sentence import Sentence


class Unchanged:
    needs_trees = False

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        return [identity(len(sentence)) for sentence in sentences]

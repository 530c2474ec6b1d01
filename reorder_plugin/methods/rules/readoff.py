"""Reading off the tree: the "Alpino model" of Zwarts and Dras (2007), and their baseline."""

from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Move
from reorder_plugin.methods.rules.base import TreeReorderer, linearize, read_off_moves
from reorder_plugin.parsing.analysis import Analysis
from reorder_plugin.parsing.restructuring import main_verbs_as_heads


class ReadOffReorderer(TreeReorderer):
    def _order(self, tree: Analysis, moves: list[Move] | None) -> Order:
        main_verbs_as_heads(tree)
        children = tree.children()
        if moves is not None:
            moves += read_off_moves(children)
        return linearize(children)

"""Order files: a line of 0-based source indices, in their new sequence, for each sentence."""

from collections.abc import Iterable, Iterator

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import Order, is_permutation
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File, in_step, read_lines


def read_orders(file: File) -> Iterator[Order]:
    for number, line in enumerate(read_lines(file), 1):
        try:
            order = [int(field) for field in line.split()]
        except ValueError:
            remedy = "Write the file with --output order."
            raise DataError("an order holds indices only", remedy, file, number) from None
        if not is_permutation(order, len(order)):
            remedy = f"Each index from 0 to {len(order) - 1} must occur exactly once."
            raise DataError("the order is not a permutation", remedy, file, number)
        yield order


def read_orders_of(text: File, sentences: Iterable[Sentence], file: File) -> Iterator[Order]:
    """The orders in `file`, which must fit the `sentences` of `text`."""
    for number, (words, order) in enumerate(
        in_step((text, sentences), (file, read_orders(file))), 1
    ):
        if len(order) != len(words):
            cause = f"the order has {len(order)} indices, but the sentence has {len(words)} words"
            raise DataError(cause, f"Give the orders of the whole words in {text}.", file, number)
        yield order


def format_order(order: Order) -> str:
    return " ".join(map(str, order))

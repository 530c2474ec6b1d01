"""What no order may break in a line: its sentences, and what brackets, quotes or tags enclose."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from reorder_plugin.core.lattice import Swap
from reorder_plugin.core.permutation import Order
from reorder_plugin.formats.annotations import count_tags
from reorder_plugin.zones.markup import Markup, Span, find_markup, may_hold_markup
from reorder_plugin.zones.paired_marks import MARKS, OPENING, paired_marks
from reorder_plugin.zones.sentence_ends import FINAL_MARKS, final_words, sentence_end

_SIGNS = MARKS | FINAL_MARKS
_NO_MARKUP = Markup()


class Block(NamedTuple):
    """The tokens `[start, end)`, which move as one."""

    start: int
    end: int
    free: tuple[Span, ...]
    """Words may move within each of these. The others are marks, and keep their place."""
    fixed: bool = False
    """It reaches from one of the line's sentences into another, so no word may pass it."""


class Layout(NamedTuple):
    length: int
    blocks: list[Block]
    """Inner ones first."""
    cuts: list[int]
    """Where each sentence but the first starts."""
    hidden: set[int]

    def sentences(self) -> list[Sequence[int]]:
        """The indices of the words of each sentence, which a method is to order on its own."""
        spans = pairwise([0, *self.cuts, self.length])
        found = ([i for i in range(*span) if i not in self.hidden] for span in spans)
        return [words for words in found if words]

    def mended(self, order: Order) -> Order:
        """From the sentences' orders, one after another, an order of the line that breaks nothing.

        Each block stands where the middle one of its words stood.
        """
        if self.hidden:
            order = self._with_tags(order)
        for block in self.blocks:
            order = _gathered(order, block)
        return order

    def broken_by(self, order: Order) -> list[tuple[int, ...]]:
        """The tokens of each block that `mended` has to put together again."""
        order, broken = self._with_tags(order), []
        for block in self.blocks:
            if (mended := _gathered(order, block)) != order:
                broken.append(tuple(range(block.start, block.end)))
            order = mended
        return broken

    def allowed(self, swaps: Iterable[Swap], words: Sequence[int]) -> Iterator[Swap]:
        """Of the swaps of one of the `sentences`, those that break nothing, in the line's indices.

        Each has its three edges in one run of free words, so they can be combined at will.
        """
        runs: list[object] = [None] * (self.length + 1)  # For each gap between two tokens.
        for block in reversed(self.blocks):
            runs[block.start + 1 : block.end] = range(block.start + 1, block.end)
            for start, end in block.free:
                runs[start : end + 1] = [(start, end)] * (end + 1 - start)
        # Where there are tags between two words, there are several gaps to choose from.
        first = max((cut for cut in self.cuts if cut <= words[0]), default=0)
        last = min((cut for cut in self.cuts if cut > words[-1]), default=self.length)
        gaps = [range(a + 1, b + 1) for a, b in pairwise([first - 1, *words, last])]
        for swap in swaps:
            for start, middle, end in product(gaps[swap.start], gaps[swap.middle], gaps[swap.end]):
                if runs[start] == runs[middle] == runs[end]:
                    yield Swap(start, middle, end, swap.probability)
                    break

    def _with_tags(self, order: Order) -> Order:
        """Each tag follows the token before it, unless it starts a sentence."""
        order = list(order)
        for tag in sorted(self.hidden):
            is_first = tag == 0 or tag in self.cuts
            order.insert(tag if is_first else order.index(tag - 1) + 1, tag)
        return order


def _gathered(order: Order, block: Block) -> Order:
    start, end, free, fixed = block
    inside = [word for word in order if start <= word < end]
    if len(free) == 1:
        first, last = free[0]
        words = [word for word in inside if first <= word < last]
        whole = [*range(start, first), *words, *range(last, end)]
    else:
        whole, words = list(range(start, end)), inside
        for first, last in free:
            whole[first - start : last - start] = [w for w in inside if first <= w < last]
    if fixed:
        return [w for w in order if w < start] + whole + [w for w in order if w >= end]
    place = order.index(start)
    if order[place : place + end - start] == whole:
        return order
    middle = words[len(words) // 2] if words else start
    place = order.index(middle) - inside.index(middle)
    rest = [word for word in order if word < start or word >= end]
    rest[place:place] = whole
    return rest


def layout_of(tokens: tuple[str, ...], keep_together: bool = True) -> Layout | None:
    """None for a line that any order suits. That is most lines, so it is found out quickly.

    Language and style tags stay at the front even if nothing else is to be kept together.
    """
    text = " ".join(tokens)
    if not (tags := count_tags(text)):
        return _layout_of_words(tokens, text) if keep_together else None
    rest = _layout_of_words(tokens[tags:], " ".join(tokens[tags:])) if keep_together else None
    _, blocks, cuts, hidden = rest or Layout(0, [], [], set())
    blocks = [
        Block(start + tags, end + tags, tuple((a + tags, b + tags) for a, b in free), fixed)
        for start, end, free, fixed in blocks
    ]
    hidden = {*range(tags), *(each + tags for each in hidden)}
    return Layout(len(tokens), blocks, [each + tags for each in (0, *cuts)], hidden)


def _layout_of_words(tokens: tuple[str, ...], text: str) -> Layout | None:
    markup = _NO_MARKUP
    words = final_words(text)
    if may_hold_markup(text) and text.count(" ") == len(tokens) - 1:
        markup = find_markup(text)
    elif not words and _SIGNS.isdisjoint(tokens[:-1]):
        return None
    signs = [index for index, token in enumerate(tokens) if token in _SIGNS]
    regions = None
    if markup is not _NO_MARKUP:
        signs, regions = _outside_tags(signs, markup, len(tokens))
    pairs = paired_marks(tokens, [index for index in signs if tokens[index] in MARKS], regions)
    blocks = [Block(start, end + 1, ((start + 1, end),)) for start, end in pairs]
    finals = [index for index in signs if tokens[index] in FINAL_MARKS and index + 1 < len(tokens)]
    if markup is not _NO_MARKUP:
        blocks += [Block(first[0], last[1], ((first[1], last[0]),)) for first, last in markup.pairs]
        blocks += [Block(start, end, ()) for start, end in markup.wholes + markup.breaks]
    if len(blocks) > 1:
        blocks.sort(key=lambda block: block.end - block.start)
    cuts = _cut(tokens, finals, words, blocks, markup) if finals or words or markup.breaks else []
    return Layout(len(tokens), blocks, cuts, markup.hidden) if blocks or cuts else None


def _outside_tags(signs: list[int], markup: Markup, length: int) -> tuple[list[int], list[int]]:
    """The signs that are no part of a tag, and for each token the innermost tag around it."""
    spans = [*(span for pair in markup.pairs for span in pair), *markup.wholes, *markup.breaks]
    taken = {index for span in spans for index in range(*span)}
    regions = [-1] * length
    for (start, _), (_, end) in sorted(markup.pairs):
        regions[start:end] = [start] * (end - start)
    return [index for index in signs if index not in taken], regions


def _cut(
    tokens: tuple[str, ...],
    finals: list[int],
    words: list[int],
    blocks: list[Block],
    markup: Markup,
) -> list[int]:
    """Where the line's sentences start. Ends inside a block divide its free words instead."""
    closing = {i for each in blocks if each.free for i in range(each.free[0][1], each.end)}
    closing.update(i for i, each in enumerate(tokens) if each in MARKS and each not in OPENING)
    ends = [(i, end) for i in finals if (end := sentence_end(tokens, i, closing, markup.hidden))]
    whole = [block for block in blocks if not block.free]
    free_words = (i for i in words if not any(each.start <= i < each.end for each in whole))
    ends += [(i, i + 1) for i in free_words if i not in markup.hidden and i + 1 < len(tokens)]
    cuts, inner = set(), []
    for mark, end in sorted(ends + markup.breaks):
        places = {mark, end} if (mark, end) in markup.breaks else {end}
        around = [n for n, each in enumerate(blocks) if each.free and each.start < mark < each.end]
        around = [n for n in around if end < blocks[n].end]
        if around:
            inner.append((places, around))
            blocks[around[0]] = _divided(blocks, around[0], mark, end, tokens)
        else:
            cuts |= places
    edges, tags = {0, len(tokens), *cuts}, {first[0] for first, _ in markup.pairs}
    for places, around in inner:
        # Sentences in quotes or brackets are part of the one around them, if there is one.
        if all(blocks[n].start in tags or {*blocks[n][:2]} <= edges for n in around):
            cuts |= places
            for n in around:
                blocks[n] = blocks[n]._replace(fixed=True)
    return sorted(cuts - {0, len(tokens)})


def _divided(blocks: list[Block], number: int, mark: int, end: int, tokens: Sequence[str]) -> Block:
    """The block with its last run of free words cut in two at the tokens `[mark, end)`."""
    *earlier, (first, last) = blocks[number].free
    if any(each.start < mark and each.end == end for each in blocks[:number]):
        mark = end  # The mark is inside a smaller block, which may move.
    if last > end and tokens[last - 1] in FINAL_MARKS:
        last -= 1
    free = (*earlier, (first, max(first, mark)), (end, max(end, last)))
    return blocks[number]._replace(free=free)

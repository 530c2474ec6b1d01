"""The word order that an alignment implies."""

from collections.abc import Iterator

from reorder_plugin.core.alignment import Links
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Reordering
from reorder_plugin.core.sentence import MAX_TOKENS, LengthLimit, Sentence
from reorder_plugin.files.lines import File, check_one_standard_input, in_step, rereadable
from reorder_plugin.formats.annotations import count_tags
from reorder_plugin.formats.pharaoh import check_links, read_alignments
from reorder_plugin.formats.sentences import open_sentences, sentences_in
from reorder_plugin.formats.text import parse_text
from reorder_plugin.text.tokenizers import AUTO
from reorder_plugin.text.training import aligned_tokenizer

Span = tuple[int, int]


def target_spans(links: Links) -> dict[int, Span]:
    """The first and last target word of each aligned source word."""
    links = sorted(links)
    first = dict(reversed(links))
    return {source: (first[source], last) for source, last in dict(links).items()}


def oracle_order(length: int, links: Links) -> Order:
    """Sort words by their spans.

    An unaligned word travels with the next aligned one, as articles do with their nouns.
    Unaligned words at the end stay there.
    """
    spans = target_spans(links)
    keys: list[tuple[float, float]] = [(float("inf"), 0)] * (length + 1)
    for word in reversed(range(length)):
        keys[word] = spans.get(word, keys[word + 1])
    return sorted(range(length), key=keys.__getitem__)


@checks_types
def oracle(
    source: File,
    alignment: File,
    encoding: str = "utf-8",
    *,
    bitext: bool = False,
    strict: bool = False,
    fields: str | None = None,
    format: str | None = None,
    tokenize: str | None = None,
) -> Iterator[Reordering]:
    """Each sentence of `source` in the order that its links imply.

    Args:
        source: Text or trees. If each line holds both sides, only the first is read.
        alignment: Pharaoh links.
        encoding: Of the text.
        bitext: Insist that each line holds both sides.
        strict: Make an overlong sentence an error.
        fields: What to read of a table or of JSON Lines.
        format: By default, recognised from the content.
        tokenize: By default as `align` does it, unless the links were made on the raw text.

    >>> first = next(oracle("test.en", "test.align"))
    >>> sorted(first.order) == list(range(len(first.tokens)))
    True
    """
    check_one_standard_input([source, alignment])
    opened = open_sentences(source, encoding, fields, joined=bitext or None, format=format)
    sentences: Iterator[Sentence]
    if opened[0] == "text":
        alignment = rereadable(alignment)
        tokenizer, lines = aligned_tokenizer(tokenize or AUTO, opened[1], alignment)
        sentences = map(tokenizer, lines) if tokenizer else parse_text(lines, source)
    else:
        sentences = sentences_in(opened, source)
    rows = in_step((source, sentences), (alignment, read_alignments(alignment)))
    limit = LengthLimit(strict, source)
    for number, (sentence, links) in enumerate(rows, 1):
        check_links(links, len(sentence), None, alignment, number)
        if len(sentence) > MAX_TOKENS:
            limit.exceeded_by(number)
            links = []
        if tags := count_tags(str(sentence)):  # Language tags stay at the front.
            links = [(i, j) for i, j in links if i >= tags] + [(i, -1) for i in range(tags)]
        yield Reordering(sentence, oracle_order(len(sentence), links))
    limit.warn()

import pytest

from reorder_plugin import Bitext
from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.core.errors import UsageError
from reorder_plugin.methods.parsed_bitext import parsed_splits


def test_text_is_composed_and_parsed_and_unusable_pairs_are_left_out(write, spacy_parser):
    source = write("source", "the cafe\u0301 closed\n\nno translation\n" + "long " * 1001 + "\n")
    bitext = Bitext(source, write("target", "a b\nc\n\nd\n"), write("links", "1-0 2-1\n\n\n\n"))
    with parsed_splits(bitext, None, Aligner(parser=spacy_parser)) as (train, dev):
        [pair] = train
    assert dev is None
    assert pair.source.tokens == ("the", "caf\u00e9", "closed")
    assert len(pair.source.tree.heads) == 3
    assert pair.links == [(1, 0), (2, 1)]


def test_only_a_split_without_links_gets_new_ones(write, spacy_parser):
    source, target = write("source", "a b\na c\nb c\n"), write("target", "y x\nz x\nz y\n")
    given = Bitext(source, target, write("links", "0-0\n" * 3))
    with parsed_splits(
        given, Bitext(source, target), Aligner(parser=spacy_parser), model1=True
    ) as splits:
        train, dev = ([pair.links for pair in split] for split in splits)
    assert train == [[(0, 0)]] * 3
    assert dev == [[(0, 1), (1, 0)]] * 3


def test_text_needs_a_parser(write):
    bitext = Bitext(write("source", "a b\n"), write("target", "c\n"))
    with pytest.raises(UsageError, match="--parser"), parsed_splits(bitext, None, Aligner()):
        pass

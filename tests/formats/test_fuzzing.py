"""Whatever the bytes, a reader gives sound results or a `ReorderError` of one line.

Set REORDER_FUZZ_ROUNDS for more mutations of each file.
"""

import bz2
import gzip
import lzma
import os
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reorder_plugin import Bitext, ReorderError, load_reorderer, read_sentences, reorder
from reorder_plugin.core.permutation import is_permutation
from reorder_plugin.files.lines import read_lines
from reorder_plugin.files.model_folder import read_config
from reorder_plugin.formats.conllu import parse_conllu
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.formats.pharaoh import read_alignments
from reorder_plugin.formats.pieces import conllu_pieces

ROUNDS = int(os.environ.get("REORDER_FUZZ_ROUNDS", 300))
TREES = (
    "# text = a b\n1-2\tab\t_\t_\t_\t_\t_\t_\t_\t_\n1\ta\t_\tX\tNN\t_\t2\tdobj\t_\t_\n"
    "2\tb c\t_\tX\tVB\t_\t0\troot\t_\t_\n2.1\te\t_\t_\t_\t_\t_\t_\t_\t_\n\n# text =\n\n"
    "1\tä\t_\tX\tVB\t_\t0\troot\t_\t_\n2\td\t_\tX\tNN\t_\t1\tdobj\t_\t_\n\n"
)
RULES = """kind: precedence
format_version: 1
rules:
- &first {name: verb, tags: [VB], groups: [{weight: 1, labels: [dobj]}]}
- {<<: *first, name: again}
"""
SPLINTERS = [
    *(each.encode() for each in "\t\n\r #_-.019|p?²٣\u2028\x85\ufeff\0[]{}:&*,\"'"),
    *[b"\xff", b" ||| ", b"9" * 5000, b"!!bool ", b"!!int ", b"!!timestamp ", b"2001-13-45"],
]


def check_trees(file):
    for sentence in read_sentences(file):
        assert str(sentence).split() == list(sentence.tokens)
        if sentence.tree is not None:
            assert len(sentence.tree.heads) == len(sentence.tree.labels) == len(sentence)
            assert is_permutation(next(reorder(PRECEDENCE, [sentence])).order, len(sentence))


def check_pairs(file):
    assert len(list(Bitext(file))) == len(list(read_lines(file)))


def check_records(file):
    for pair in Bitext(file):
        for side in pair.source, pair.target:
            assert side.tokens == tuple(str(side).split())


def check_links(file):
    rows = list(read_alignments(file))
    assert len(rows) == len(list(read_lines(file)))
    assert all(links == sorted(set(links)) for links in rows)


def check_orders(file):
    assert all(is_permutation(order, len(order)) for order in read_orders(file))


PRECEDENCE = load_reorderer("precedence")
READERS = {
    "conllu": (TREES.encode(), check_trees),
    "utf-16": (TREES.encode("utf-16"), check_trees),
    "gzip": (gzip.compress(TREES.encode(), mtime=0), check_trees),
    "bzip2": (bz2.compress(TREES.encode()), check_trees),
    "xz": (lzma.compress(TREES.encode()), check_trees),
    "bars": (b"a b ||| c\n\nd |||\n", check_pairs),
    "tabs": (b"a b\tc\n\n\td\n", check_pairs),
    "csv": (b'en,de,score\n"a, ""b""",c,1\nd,"e\nf",2\n', check_records),
    "json lines": (b'{"src": "a b", "tgt": ["c"]}\n\n{"src": null, "tgt": "d"}\n', check_records),
    "tmx": (
        b'<tmx><header srclang="en"/><tu><tuv lang="en"><seg>a</seg></tuv>\n'
        b'<tuv lang="de"><seg>b</seg></tuv></tu></tmx>',
        check_records,
    ),
    "wmt": (
        b"<dataset><doc><src><seg>a</seg></src>\n<ref><seg>b</seg></ref></doc></dataset>",
        check_records,
    ),
    "sgml": (b'<srcset>\n<doc sysid="a">\n<seg id=1>a &#98;</seg>\n</doc></srcset>', check_trees),
    "conllu plus": (b"# global.columns = FORM HEAD\na\t2\nb\t0\n", check_trees),
    "links": (b"0-0 1p2 10?3\n\n4-4\n", check_links),
    "orders": (b"2 0 1\n\n0\n", check_orders),
    "rules": (RULES.encode(), load_reorderer),
    "config": (
        b'{"kind": "toy", "format_version": 1}',
        lambda file: read_config(file.parent, "toy", 1),
    ),
}


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randint(0, len(content)), rng.randint(0, len(content))
        insert = rng.choice([b"", rng.choice(SPLINTERS), content[other : other + 30]])
        content = content[:start] + insert + content[start + rng.choice([0, 0, 1, 2, 9, 999]) :]
    return content


@pytest.mark.parametrize("name", READERS)
def test_a_mutated_file_is_read_soundly_or_refused(write, name):
    (seed, check), rng, refused = READERS[name], random.Random(name), 0
    check(write("config.json", seed))
    for _ in range(ROUNDS):
        try:
            check(write("config.json", mutated(seed, rng)))
        except ReorderError as error:
            assert len(str(error).splitlines()) == 1
            assert error.remedy
            refused += 1
    assert 0 < refused < ROUNDS


line = st.text(st.characters(codec="utf-8", exclude_characters="\n\0\ufeff"), max_size=20)


@given(
    st.lists(line.map(lambda text: text.rstrip("\r")), max_size=8),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from([bytes, gzip.compress, bz2.compress]),
)
def test_any_lines_come_back(tmp_path_factory, lines, end, encoding, compress):
    file = tmp_path_factory.getbasetemp() / "any-lines"
    file.write_bytes(compress("".join(each + end for each in lines).encode(encoding)))
    assert list(read_lines(file)) == lines


@given(st.integers(1, 600), st.integers(0, 2))
def test_pieces_of_any_size_hold_the_same_trees(size, missing_ends):
    lines = (TREES * 2).split("\n")[: -1 - missing_ends]
    pieces = conllu_pieces(lines, size, "trees")
    found = [sentence for piece in pieces for sentence in piece.sentences(None)]
    assert found == list(parse_conllu(lines, "trees"))

import gzip
import tarfile
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reorder_plugin import ReorderError, read_sentences
from reorder_plugin.core.tree import word_in_cycle
from reorder_plugin.formats.alpino import parse_alpino

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
TREE = """<alpino_ds version="1.3">
  <node cat="top" rel="top">
    <node cat="smain" rel="--">
      <node begin="1" word="moet" rel="hd" pos="verb"/>
      <node begin="2" word="Zoë" rel="su" pos="name" index="1"/>
      <node cat="inf" rel="vc">
        <node rel="su" index="1"/>
        <node begin="0" word="Dat" rel="obj1" postag="VNW(aanw)" lemma="dat"/>
        <node begin="3" word="doen" rel="hd" pos="verb"/>
      </node>
    </node>
    <node begin="4" word="&amp;" rel="--" pos="punct"/>
  </node>
  <sentence>Dat moet Zoë doen &amp;</sentence>
</alpino_ds>
"""
TEXT = "Dat moet Zoë doen &"


@pytest.fixture
def read(write):
    return lambda content: list(read_sentences(write("trees", content)))


def test_phrases_become_dependencies(read):
    (sentence,) = read(DECLARATION + TREE)
    assert str(sentence) == TEXT
    assert sentence.tree.heads == (3, -1, 1, 1, 1)
    assert sentence.tree.labels == ("obj1", "ROOT", "su", "vc", "punct")
    assert sentence.tree.features[1::2] == ("VerbForm=Fin", "VerbForm=Inf")


@pytest.mark.parametrize(
    "content",
    [
        (DECLARATION + TREE) * 2,
        (DECLARATION + TREE).replace("\n", "") * 2,
        f"{DECLARATION}<!-- a > b -->\n<treebank>\n{TREE}{TREE}</treebank>",
        f'{DECLARATION}<!DOCTYPE alpino_ds SYSTEM "alpino_ds.dtd">\n{TREE}' * 2,
        (DECLARATION.replace("UTF-8", "ISO-8859-1") + TREE * 2).encode("latin-1"),
        (DECLARATION.replace("UTF-8", "UTF-16") + TREE * 2).encode("utf-16"),
    ],
    ids=range(6),
)
def test_several_trees_in_one_file(read, content):
    assert [str(sentence) for sentence in read(content)] == [TEXT, TEXT]


def test_a_folder_is_read_in_the_order_of_its_numbers(cli, write, tmp_path):
    write("10.xml", TREE.replace("Dat", "Tien"))
    write("2.xml.gz", gzip.compress(TREE.replace("Dat", "Twee").encode()))
    write("README", "no tree")
    assert cli("apply", "none", tmp_path).out.split()[::5] == ["Twee", "Tien"]


def test_a_folder_without_trees_is_an_error(cli, tmp_path):
    assert "no .xml files" in cli("apply", "none", tmp_path).error


def test_a_word_with_a_space_gets_two_nodes(read):
    (sentence,) = read(TREE.replace("Zoë", "Den Haag"))
    assert sentence.tree.heads == (4, -1, 1, 2, 1, 1)


def test_the_treebank_has_the_words_of_its_sentences(data, read):
    with tarfile.open(next((data / "alpino-nl").glob("*.tar.gz"))) as archive:
        files = [archive.extractfile(member).read() for member in archive if member.isfile()]
    expected = [ElementTree.fromstring(file).findtext("sentence") for file in files]
    assert [str(sentence) for sentence in read(b"".join(files))] == expected


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">\n' for n in range(10))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f'{DECLARATION}<!DOCTYPE a [\n<!ENTITY e0 "ha">{LAUGHS}]><a>&e10;</a>', ":2: .*entities"),
        (f'{TREE}<!DOCTYPE a [<!ENTITY e SYSTEM "words.txt">]>', ":16: .*entities"),
        (TREE.replace("&amp;", "&e;"), ":12: .*undefined entity"),
        (TREE[:-13], "not well-formed"),
        (TREE.replace('begin="3"', ""), ":9: .*no 'begin'"),
        (TREE.replace('begin="3"', 'begin="2"'), "same 'begin'"),
        ("<alpino_ds>" + "<node>\n" * 100_000, "levels deep"),
        ("<alpino_ds><!--" + ("x" * 999 + "\n") * 11_000, "no tree ends"),
    ],
    ids=range(8),
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(ReorderError, match=message):
        read(content)


def test_a_tree_may_be_a_thousand_levels_deep(read):
    levels = (f'<node rel="vc"><node rel="hd" begin="{n}" word="x"/>' for n in range(1000))
    (sentence,) = read(f"<alpino_ds>{''.join(levels)}{'</node>' * 1000}</alpino_ds>")
    assert sentence.tree.heads == tuple(range(-1, 999))


@settings(max_examples=500)
@given(st.lists(st.tuples(st.integers(0, 14), st.integers(0, 14), st.booleans()), max_size=3))
def test_a_damaged_file_gives_trees_or_a_clear_error(edits):
    lines = TREE.splitlines()
    for source, target, swap in edits:
        lines[source], lines[target] = lines[target] if swap else "", lines[source]
    try:
        sentences = list(parse_alpino((f"{line}\n" for line in lines), "fuzz"))
    except ReorderError as error:
        assert error.line is not None
        return
    for sentence in filter(len, sentences):
        assert len(sentence.tree.heads) == len(sentence)
        assert word_in_cycle(sentence.tree.heads) is None

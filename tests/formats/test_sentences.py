"""Each format that corpora come in is read right, or refused by its name."""

import io
import json
import tarfile

import pytest

from reorder_plugin import Bitext, ReorderError, read_sentences
from reorder_plugin.files.lines import zstd

PAIRS = [("tea & milk", "Tee & Milch"), ('the " cup "', "die Tasse"), ("a < b", "")]
TMX = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE tmx SYSTEM "tmx14.dtd">
<tmx version="1.4"><header srclang="en-GB"><note>no</note></header><body>
<tu><tuv xml:lang="de"><seg>Tee &amp; Milch</seg></tuv><tuv xml:lang="en-GB"><seg>tea &amp;
  milk</seg></tuv></tu>
<tu><prop type="x">no</prop><tuv xml:lang="EN-gb"><seg>the " <hi>cup</hi> "</seg></tuv>
<tuv xml:lang="de"><note>no</note><seg>die Tasse</seg></tuv></tu>
<tu><tuv xml:lang="en-GB"><seg><![CDATA[a < b]]></seg></tuv></tu>
</body></tmx>
"""
WMT = """<?xml version='1.0' encoding='utf-8'?>
<dataset id="t"><collection id="news">
<doc id="1" origlang="en"><src lang="en"><p><seg id="1">tea &amp; milk</seg></p>
<p><seg id="2">the " cup "</seg></p></src>
<ref lang="de" translator="A">
<p><seg id="1">Tee &amp; Milch</seg><seg id="2">die Tasse</seg></p></ref>
<ref lang="de" translator="B"><p><seg id="2">der Becher</seg></p></ref></doc></collection>
<doc id="2" testsuite="s"><src lang="en"><p><seg id="1">a &lt; b</seg></p></src></doc>
</dataset>
"""
SGML = """<srcset setid="t" srclang="any">
<doc sysid="ref" docid="1"><p>
<seg id="1">tea & milk</seg>
<seg id=2> the &quot; cup &quot; </seg>
</p></doc>
<DOC sysid="ref" docid="2"><seg id="1">a < b</seg></DOC>
</srcset>
"""


def json_lines(record):
    return "".join(json.dumps(record(*pair)) + "\n" for pair in PAIRS)


def rows(pattern, header=""):
    return header + "".join(pattern.format(*pair, n=n) + "\n" for n, pair in enumerate(PAIRS, 1))


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        (TMX, None),
        (TMX.replace("\n", " "), None),
        (TMX.replace('srclang="en-GB"', 'srclang="*all*"'), "en,de"),
        (WMT, None),
        (json_lines(lambda s, t: {"id": 1, "source": s, "target": t or None}), None),
        (json_lines(lambda s, t: {"translation": {"de": t, "en": s}}), "en,translation.de"),
        (json_lines(lambda s, t: {"a": s.split(), "b": t}), "a,b"),
        (rows("{}||| {}"), None),
        (rows("{}|||{}"), None),
        (rows("{} ||| {} ||| 0-0 1-1"), None),
        (rows("{}\t{}\t"), None),
        (rows("{}\t{}\t0.{n}"), None),
        (rows("{n}\t{}\t{}"), None),
        (rows("{n}\teng\t{}\t7{n}\t{}"), None),
        (rows("{}\t{}\tCC-BY 2.0 (France) by someone"), None),
        (rows("{}\t{}", "en\tde\n"), None),
        (rows("{1}\t{0}\tnews", "Target\tSource\tdomain\n"), None),
        (rows("{}\t{}", "My corpus\t\n\nsource\ttarget\n"), None),
        (rows("a note\t{1}\t{0}"), "3,2"),
        (rows("{1}\t{0}", "deutsch\tenglisch\n"), "englisch,deutsch"),
        ('tea & milk\tTee & Milch\n"the "" cup """\t"die\nTasse"\na < b\t\n', None),
        ('"tea & milk"\t"Tee & Milch"\n"the "" cup """\t"die Tasse"\n"a < b"\t""\n', None),
        ('source;target\ntea & milk;Tee & Milch\n"the "" cup """;die Tasse\na < b;\n', None),
    ],
)
def test_one_file_with_both_sides(cli, write, text, fields):
    file, flags = write("corpus", text), ["--fields", fields] if fields else []
    assert [(str(p.source), str(p.target)) for p in Bitext(file, fields=fields)] == PAIRS
    sources = "".join(f"{source}\n" for source, _ in PAIRS)
    assert cli("apply", "none", "--bitext", *flags, stdin=text).out == sources
    assert cli("oracle", "--src", file, "--align", write("links", "\n" * 3), *flags).out == sources


def test_one_side(write):
    def read(text, fields=None):
        return [str(each) for each in read_sentences(write("corpus", text), fields=fields)]

    for text in TMX, WMT, SGML, json_lines(lambda s, _: {"id": "7", "text": s}):
        assert read(text) == [source for source, _ in PAIRS]
    assert read(TMX.replace("UTF-8", "UTF-16").encode("utf-16")) == read(TMX)
    with pytest.raises(ReorderError, match="both the source and the target"):
        list(Bitext(write("one", '{"en": "Hi"}\n')))
    assert read(TMX, "de") == [target for _, target in PAIRS]
    assert read(WMT, "B") == ["", "der Becher", ""]
    references = SGML + SGML.replace('"ref"', '"other"').replace("tea", "chai")
    assert (len(read(references)), read(references, "other")[0]) == (3, "chai & milk")
    codes = '<bpt i="1">&lt;b&gt;</bpt> cup <ept i="1">&lt;/b&gt;</ept>'
    assert read(TMX.replace("<hi>cup</hi>", codes))[1] == 'the " <b> cup </b> "'


def test_quotes_of_a_sentence_are_not_those_of_a_cell(write):
    text = '"Go on"\t"Weiter"\nhe said " no\tnein\n'
    assert [str(pair.source) for pair in Bitext(write("both", text))] == ['"Go on"', 'he said " no']


def test_a_third_column_of_text_is_pointed_out(cli):
    result = cli("apply", "none", "--bitext", stdin="a b\tx y\tmy note\n")
    assert (result.out, "columns 1 and 2 of 3" in result.err) == ("a b\n", True)


def test_conllu_plus(write):
    text = "# global.columns = FORM DEPREL HEAD X:Y\n"
    text += "#\tnsubj\t2\t*\nran\troot\t0\t*\n\ngo\troot\t0\t*\n"
    first, second = read_sentences(write("trees", text))
    assert (first.tokens, first.tree.heads, first.tree.labels) == (
        ("#", "ran"),
        (1, -1),
        ("nsubj", "root"),
    )
    assert second.tokens == ("go",)


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(S (NP (PRP We)) (VP (VBD won) (PRN (-LRB- () (ADVP (RB again)) (-RRB- )))) (. .))",
            "We won ( again ) .",
        ),
        ("(S (-LSB- -LSB-) (NN a-LRB-s-RRB-) (-RSB- -RSB-) (-LRB- -LCB-) (SYM )))", "[ a(s) ] { )"),
        ("(S (NP (CD 3\xa01/2) (NNS\xa0cups)) (VP (VBD fell) (NP )))", "3 1/2 cups fell"),
    ],
)
def test_words_of_bracketed_trees(write, tree, expected):
    first, second = read_sentences(write("trees", f"{tree}\n{tree}\n"))
    assert first == second
    assert (first.tokens, len(first.tree.heads)) == (tuple(expected.split()), len(expected.split()))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("1\tWe\twe\tPRP\tO\t2\tnsubj\n2\twon\twin\tVBD\tO\t0\tROOT\n", "CoNLL with 7 columns"),
        ("1\tWe\t_\tPRP\t_\t2\tnsubj\n2\twon\t_\tVBD\t_\t0\tROOT\n", "CoNLL with 7 columns"),
        ("1\tGo\tgo\tgo\tVB\tVB\t_\t_\t0\t0\tROOT\tROOT\t_\t_\n", "CoNLL-2009"),
        ("We\tPRP\t2\tSUB\nwon\tVBD\t0\tROOT\n\nGo\tVB\t0\tROOT\n", "one word a row"),
        ("-DOCSTART- -X- O O\n\nEU NNP B-NP B-ORG\n", "CoNLL-2003"),
        ('<?xml version="1.0"?>\n<xliff version="1.2"><file/></xliff>\n', "XLIFF"),
        ("<!DOCTYPE html>\n<html><body>Hi</body></html>\n", "HTML"),
        ("<rows>\n<row>Hi</row>\n</rows>\n", "root <rows>"),
        ('[\n  {"en": "Hi"}\n]\n', "JSON document"),
        ('# A note\nmsgid "Hi"\nmsgstr "Hallo"\n', "gettext"),
        ("1\n00:00:01,000 --> 00:00:02,000\nHi\n", "SRT"),
        ("[Script Info]\nTitle: a\n", "ASS or SSA subtitles"),
        ("Dialogue: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,Hi\n", "ASS or SSA subtitles"),
        ("0:00:01.000,0:00:02.000\nHi\n", "SBV"),
        ("{1}{25}Hi\n{26}{50}Bye\n", "MicroDVD"),
        ("[ti:A song]\n[00:01.50]Hi\n", "LRC"),
        ("<SAMI>\n<BODY><SYNC Start=1><P>Hi\n", "SAMI"),
        ('<tt xmlns="http://www.w3.org/ns/ttml"><body/></tt>\n', "TTML"),
        ("# Sentence pair (1) source length 1\nja\nNULL ({ }) yes ({ 1 })\n", "GIZA's A3"),
        ("S-0\ta\nT-0\tb\nH-0\t-1\tb\n", "fairseq-generate"),
        ("((('a', 0.0, 1),),)\n", "PLF"),
        ('{"en": "Hi", "de": "Hallo"}\n', "JSON Lines.*--fields.*en, de"),
        ('{"text": "Hi"}\n{"other": "Hi"}\n', "corpus:2: the field 'text'"),
        ('{"text": "Hi"}\n{"text": \n', "corpus:2: this line is not JSON"),
        ('// a note\n{"text": "Hi"}\n', "corpus:1: this line is not JSON"),
        (TMX[:-20], "not well-formed"),
        (SGML.replace("milk</seg>", "milk"), "corpus:3: this <seg> is never closed"),
        (b"mmap lm http://kheafield.com/code format version 5\n\0\0", "binary KenLM.*ARPA"),
        (b"PAR1\x15\x04\x00", "Parquet"),
    ],
)
def test_other_formats_are_refused_by_name(write, content, name):
    with pytest.raises(ReorderError, match=name):
        list(read_sentences(write("corpus", content)))


@pytest.mark.parametrize(
    "text",
    [
        "<b> tea </b>\n<i> milk </i>\n",
        "<unk>\n<unk> b\n",
        '{ " a " : 1 }\n',
        "[ 1 ] a\n",
        "1 a B C\n",
        "($" * 45 + " a\n",
    ],
)
def test_text_that_resembles_a_format_is_text(cli, text):
    assert cli("apply", "none", stdin=text).out == text


def test_a_tar_archive_is_named(cli, tmp_path):
    with tarfile.open(tmp_path / "corpus.tar.gz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("train.en"), io.BytesIO())
    assert "tar archive. Unpack" in cli("apply", "none", "corpus.tar.gz").error


def test_an_output_is_what_its_name_says(cli, tmp_path):
    cli("apply", "none", "-o", "out.zst", stdin="a b\n")
    assert zstd.decompress((tmp_path / "out.zst").read_bytes()) == b"a b\n"
    assert cli("apply", "none", "out.zst").out == "a b\n"
    for name in "out.zip", "out.tar.gz", "out.LZ4":
        assert "cannot be written" in cli("apply", "none", "-o", name, stdin="a\n").error
        assert not (tmp_path / name).exists()

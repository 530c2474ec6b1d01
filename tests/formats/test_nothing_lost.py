"""No line is lost or shifted, and whatever a reader leaves out, it reports."""

import json
from dataclasses import replace

import pytest

from reorder_plugin import Bitext, ReorderError, read_sentences
from reorder_plugin.files import lines
from reorder_plugin.text.tools import learn_subwords
from reorder_plugin.text.training import tokenized


@pytest.fixture
def read(write, caplog):
    """The pairs of a file, and the one warning about it."""

    def read_pairs(text, **options):
        caplog.clear()
        bitext = Bitext(write("corpus", text), **options)
        pairs = [(str(pair.source), str(pair.target)) for pair in bitext]
        said = [each for each in caplog.messages if "not tokenised" not in each]
        assert len(said) <= 1
        return pairs, "".join(said)

    return read_pairs


def unit(*variants):
    found = (
        f'<tuv xml:lang="{code}">{text and f"<seg>{text}</seg>"}</tuv>' for code, text in variants
    )
    return f"<tu>{''.join(found)}</tu>\n"


def tmx(*units, source="en-US"):
    return f'<tmx>\n<header srclang="{source}"/><body>\n{"".join(units)}</body></tmx>\n'


@pytest.mark.parametrize("fields", [None, "en", "EN,de"])
def test_a_language_takes_every_region_however_late(read, fields):
    usual = [unit(("en-US", "a"), ("de-DE", "x"))] * 1100
    late = unit(("EN", "b"), ("de", "y")), unit(("de_CH", "z"), ("en-GB", "c"))
    assert read(tmx(*usual, *late), fields=fields) == (
        [("a", "x")] * 1100 + [("b", "y"), ("c", "z")],
        "",
    )


def test_regions_can_be_the_two_sides(read):
    text = tmx(unit(("en-GB", "colour"), ("en-US", "color")))
    for fields in None, "en-US,en-GB", "en,en-GB":
        assert read(text, fields=fields) == ([("color", "colour")], "")


def test_a_language_may_first_come_late_but_must_come(read):
    text = tmx(*[unit(("en", "a"), ("de", "x"))] * 1100, unit(("en", "b"), ("fr", "y")))
    assert read(text, fields="en,fr")[0][-2:] == [("a", ""), ("b", "y")]
    with pytest.raises(ReorderError, match="called 'nl'.*en, de, fr"):
        read(text, fields="en,nl")


def test_what_a_memory_lacks_is_counted_in_one_warning(read):
    pairs, warning = read(
        tmx(
            unit(("en", "a"), ("de", "x")),
            unit(("en", "b")),
            unit(("en", "c"), ("de", "")),
            unit(("en-GB", "no"), ("en-US", "d")),
        )
    )
    assert pairs == [("a", "x"), ("b", ""), ("c", ""), ("d", "")]
    assert warning.endswith(
        "corpus: no text was read from 2 units without 'de' (the first on line 4, unit 2);"
        " 1 <tuv> without <seg> (line 5, unit 3);"
        " 1 further segment in 'en' within a unit (line 6, unit 4)."
    )


@pytest.mark.parametrize(
    ("segment", "expected", "codes"),
    [
        ('Close the lid<ph x="1"/>Press it .', "Close the lid Press it .", 0),
        ('a<it pos="end"/>b<ut>\\tab </ut>c<x id="1"/>d', "a b c d", 1),
        (r"<bpt>{\b </bpt>Un<ept>}</ept>do it<ph>{\pict <sub>a cat</sub>}</ph>.", "Undo it .", 3),
        (r"lid<ept>}</ept><bpt>{\i </bpt>Press<ept>\par}</ept>it", "lid Press it", 3),
        ("a <hi>b<hi><ph>\\line</ph></hi>c</hi>d", "a b cd", 1),
        ("Hi<ph>&lt;br/&gt;</ph>dear <ph>{0}</ph>!", "Hi <br/> dear {0} !", 0),
    ],
)
def test_inline_codes_are_no_words(read, segment, expected, codes):
    pairs, warning = read(tmx(unit(("en", segment), ("de", "x"))))
    assert pairs == [(expected, "x")]
    assert f"{codes} inline code" in warning if codes else not warning


@pytest.mark.parametrize(
    "pattern",
    [
        '<tmx><header srclang="en"/>[<tu><tuv lang="en"><seg>tea</seg></tuv></tu>]</tmx>',
        "<dataset>[<doc><src><seg>tea</seg></src></doc>]</dataset>",
        "<srcset>[<seg>tea</seg>]</srcset>",
        '<all>[<alpino_ds><node begin="0" word="tea"/></alpino_ds>]</all>',
    ],
)
def test_markup_may_be_one_line_beyond_the_limit(write, monkeypatch, pattern):
    monkeypatch.setattr(lines, "MAX_LINE_CHARACTERS", 1000)
    start, repeated, end = pattern.replace("]", "[").split("[")
    file = write("corpus", start + repeated * 2000 + end)
    assert [str(each) for each in read_sentences(file)] == ["tea"] * 2000


@pytest.mark.parametrize(
    "rows",
    [
        [("a b", "x"), ('" We will win .', "y"), ('Soon . "', "z")],
        [("a b", "x"), ('" We will win .', '" Ja .'), ('Soon . "', 'Bald . "')],
        [('"We will win.', "y"), ("", ""), ("a b", 'Bald."'), ('"Go"', "z")],
        [("a b", '"Ja'), ('so"', "y"), ('"c d', 'e"')],
        [('" Go on "', '" Weiter "')],
        [('"a"', '"x"')] * 2 + [('"b c', "y"), ('d"', "z")],
        [("-".join(map(str, range(1990, 2090))) + " seasons", "x y")],
    ],
)
@pytest.mark.parametrize("third", ["", "\t0.5"])
def test_each_line_of_tabs_is_a_pair(read, rows, third):
    text = "".join("\t".join(row) + third * any(row) + "\n" for row in rows)
    assert read(text) == (rows, "")


def test_csv_whose_quotes_may_join_two_rows_gets_a_warning(write, caplog):
    assert len(Bitext(write("both", '" We will win .,x\nSoon . ",y\n'), format="csv")) == 1
    assert "quotes join line 2 to the one before it" in caplog.text


def test_a_header_is_reported_and_can_be_kept(read):
    text = "English\tGerman\ntea\tTee\n"
    pairs, warning = read(text)
    assert pairs == [("tea", "Tee")]
    assert "1 header, 'English / German', which --format tabs would keep (line 1)" in warning
    assert read(text, format="tabs") == ([("English", "German"), ("tea", "Tee")], "")
    assert "2 lines above the header" in read("A title\n\n" + text)[1]
    assert "1 cell after column 2 (line 3)" in read("a b\tx\nc\ty\nd\tz\t1990\n")[1]


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ({"source": "wiki", "en": "We like tea .", "de": "Tee ."}, None),
        ({"source": "Common Crawl", "translation": {"en": "Tea", "de": "Tee"}}, None),
        ({"meta": {"source": "a web page"}, "body": "We all like tea ."}, None),
        ({"src": "en", "tgt": "de", "a": "We like tea .", "b": "Tee ."}, None),
        ({"source": "wiki", "text": "We like tea ."}, "We like tea ."),
        ({"source": "en", "target": "de", "source_text": "Tea", "target_text": "Tee"}, "Tea"),
        ({"source": "tea", "target": "Tee", "note": "a hot drink"}, "tea"),
        (
            {"source": "We like tea .", "target": "Tee .", "fr": "Nous aimons le thé ."},
            "We like tea .",
        ),
    ],
)
def test_a_label_is_not_taken_for_the_sentence(write, record, expected):
    sentences = read_sentences(write("corpus", json.dumps(record)))
    if expected:
        assert [str(each) for each in sentences] == [expected]
    else:
        with pytest.raises(ReorderError, match="the source is not named. Add --fields"):
            list(sentences)


@pytest.mark.parametrize("empty", ["{}", "{ }", "null", '{"id": 1}', '{"translation": null}'])
def test_an_empty_record_keeps_its_line(read, empty):
    text = empty + '\n{"translation": {"en": "a b", "de": "x"}}\n'
    pairs, warning = read(text, fields="en,de")
    assert (pairs, "1 record without text (line 1)" in warning) == ([("", ""), ("a b", "x")], True)


def test_translators_may_change_and_segments_be_missing(read):
    text = """<dataset>
<doc><src lang="en"><p><seg id="1">a</seg><seg id="2">b</seg></p><p><seg id="1">c</seg></p></src>
<ref lang="de" translator="A"><p><seg id="2">B</seg></p><p><seg id="1">C</seg></p></ref></doc>
<doc><src lang="en"><seg id="1">d</seg></src>
<ref lang="cs" translator="A"><seg id="1">no</seg></ref>
<ref lang="de" translator="B"><seg id="1">D</seg><seg id="2">E</seg></ref></doc></dataset>"""
    pairs, warning = read(text)
    assert pairs == [("a", ""), ("b", "B"), ("c", "C"), ("d", "D")] == read(text, fields="en,de")[0]
    assert "1 segment missing in 'ref.A' (line 2, document 1); 1 segment of 'ref.B'" in warning
    pairs, warning = read(text, fields="src,B")
    assert pairs == [("a", ""), ("b", ""), ("c", ""), ("d", "D")]
    assert "1 document without 'ref.B' (line 2, document 1)" in warning


def test_sgml_gives_each_document_once_and_is_refused_if_cut_short(write, caplog):
    text = """<refset setid="t">
<doc sysid="ref" docid="1"><seg id="1">a</seg></doc>
<doc sysid="B" docid="1"><seg id="1">other</seg></doc>
<DOC SYSID='REF' docid="2"><seg id="1">b</seg>
<seg id="2">c</seg></DOC>
</refset>"""
    assert [str(each) for each in read_sentences(write("whole", text))] == ["a", "b", "c"]
    assert "1 further translation of a document (line 3)" in caplog.text
    assert [str(each) for each in read_sentences(write("b", text), fields="b")] == ["other", "", ""]
    assert "1 document without 'b' (line 4)" in caplog.text
    for end in range(text.index("\n"), len(text)):
        with pytest.raises(ReorderError, match="never closed|never opened"):
            list(read_sentences(write("cut", text[:end])))


@pytest.mark.parametrize(
    "line", ["<tmx> is a format.", '{"text": "Hello, you."}', "(S (NN Tea) (. .))", "WEBVTT, too."]
)
def test_a_format_is_decided_once_and_can_be_overruled(cli, write, line):
    records = "".join(json.dumps({"src": each, "tgt": "Ja, gut."}) + "\n" for each in [line, "Oh!"])
    for bitext in Bitext(write("corpus", records)), Bitext([line, "Oh!"], ["Ja, gut."] * 2):
        for tokenize in "moses,de", "none,de":
            copy = tokenized(replace(bitext, tokenize=tokenize))
            sources = [str(pair.source).replace(" ", "") for pair in copy]
            assert sources == [line.replace(" ", ""), "Oh!"]
    assert [str(each) for each in read_sentences(write("text", line), format="text")] == [line]
    assert cli("apply", "none", "--format", "text", stdin=line).out == line + "\n"
    with pytest.raises(ReorderError, match="unknown format 'xls'. Use text, "):
        Bitext("text", format="xls")


@pytest.mark.parametrize("sound_lines", [0, 20_000])
def test_sentencepiece_does_not_hide_a_fault_in_its_input(write, tmp_path, sound_lines):
    file = write("text", b"a b c\n" * sound_lines + b"\xff\n")
    with pytest.raises(ReorderError, match=f"text:{sound_lines + 1}: the bytes are not UTF-8"):
        learn_subwords([file], 50, tmp_path / "model")
    assert not (tmp_path / "model").exists()

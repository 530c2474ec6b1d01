"""Random pairs, written in each format, come back whole and in their places."""

import csv
import io
import json
import random
from xml.sax.saxutils import escape

import pytest

from reorder_plugin import Bitext, Sentence, read_sentences
from reorder_plugin.formats.conllu import as_conllu
from reorder_plugin.formats.table import FORMATS

WORDS = [
    *[
        "tea",
        "Milch",
        "茶",
        "é",
        ".",
        ",",
        ";",
        "(",
        ")",
        "#",
        "%",
        "&",
        "<",
        ">",
        "'",
        "\\",
        "{}",
        "1990-1991",
        "0-0",
        "7",
        "en",
        "de",
        "source",
        "<b>",
        "</seg>",
        "&amp;",
    ],
    *['"', '"', '"Go', 'on"', "a,b", '{"a":', "<tmx>", "<doc>"],
]
FIRST = ("we like tea", "wir mögen Tee")  # It gives the format away, whatever follows.


def spreadsheet(pairs, header=(), **options):
    stream = io.StringIO()
    rows = [[side.replace(" # ", "\n# ") for side in pair] for pair in pairs]
    csv.writer(stream, **options).writerows([*filter(None, [header]), *rows])
    return stream.getvalue()


def joined(separator):
    return lambda pairs, _: "".join(separator.join(pair) + "\n" for pair in pairs)


def json_lines(pairs, rng):
    records = ({"id": "a1", "src": s, "tgt": t} if s or t else {} for s, t in pairs)
    return "".join(json.dumps(each, ensure_ascii=rng.random() < 0.5) + "\n" for each in records)


def tmx(pairs, rng):
    units = []
    for pair in pairs:
        codes = rng.choice(["en", "EN-us", "en_GB"]), rng.choice(["de", "de-AT"])
        variants = [
            f'<tuv xml:lang="{code}"><seg>{escape(text)}</seg></tuv>'
            for code, text in zip(codes, pair, strict=True)
            if text
        ]
        units.append(f"<tu>{''.join(rng.sample(variants, len(variants)))}</tu>")
    body = rng.choice(["", "\n"]).join(units)
    return f'<tmx><header srclang="en-US"/><body>{body}</body></tmx>'


def runs(items, rng):
    cuts = sorted({0, len(items), *rng.choices(range(len(items)), k=2)})
    return [items[start:end] for start, end in zip(cuts, cuts[1:], strict=False)]


def segments(pairs, side, first=1):
    return "".join(f'<seg id="{n}">{escape(p[side])}</seg>\n' for n, p in enumerate(pairs, first))


def wmt_xml(pairs, rng):
    def version(paragraphs, side):
        step = rng.choice([0, 100])  # The ids restart, or go on.
        return "".join(
            f"<p>{segments(p, side, 1 + n * step)}</p>" for n, p in enumerate(paragraphs)
        )

    documents = (
        f'<doc><src lang="en">{version(paragraphs, 0)}</src>'
        f'<ref lang="de" translator="{rng.choice("AB")}">{version(paragraphs, 1)}</ref></doc>'
        for paragraphs in (runs(each, rng) for each in runs(pairs, rng))
    )
    return f"<dataset>{''.join(documents)}</dataset>"


def sgml(pairs, side, rng):
    documents = (
        f'<doc sysid="{rng.choice(["ref", "REF", "B"])}" docid="{n}">{segments(each, side)}</doc>\n'
        for n, each in enumerate(runs(pairs, rng))
    )
    return f"<refset>\n{''.join(documents)}</refset>\n"


def brackets(pairs, side, _):
    def tree(text):
        words = text.replace("(", "-LRB-").replace(")", "-RRB-").split()
        return f"(S {' '.join(f'(NN {word})' for word in words)})" if words else ""

    return "".join(tree(pair[side]) + "\n" for pair in pairs)


def alpino(pairs, side, _):
    def nodes(text):
        words = (escape(word, {'"': "&quot;"}) for word in text.split())
        return "".join(f'<node begin="{n}" word="{word}"/>' for n, word in enumerate(words))

    return "".join(f"<alpino_ds><node>{nodes(pair[side])}</node></alpino_ds>" for pair in pairs)


BOTH_SIDES = {
    "table": lambda pairs, rng: "".join(f"{n}\t{s}\t{t}\n" for n, (s, t) in enumerate(pairs)),
    "tabs": joined("\t"),
    "bars": joined(" ||| "),
    "tsv": lambda pairs, rng: spreadsheet(pairs, delimiter="\t", quoting=rng.choice([0, 1])),
    "csv": lambda pairs, rng: spreadsheet(pairs, ["en", "de"], delimiter=rng.choice(",;")),
    "jsonl": json_lines,
    "tmx": tmx,
    "wmt-xml": wmt_xml,
}
ONE_SIDE = {
    "text": lambda pairs, side, _: "".join(pair[side] + "\n" for pair in pairs),
    "conllu": lambda pairs, side, _: "".join(as_conllu(Sentence.from_text(p[side])) for p in pairs),
    "sgml": sgml,
    "brackets": brackets,
    "alpino": alpino,
}


def random_pairs(rng):
    def line():
        return " ".join(["so", *rng.choices(WORDS, k=rng.randint(1, 4))][rng.random() < 0.3 :])

    pairs = [tuple(line() if rng.random() < 0.9 else "" for _ in "st") for _ in range(8)]
    return [FIRST, *pairs]


@pytest.mark.parametrize("name", FORMATS)
def test_each_pair_comes_back_whole_and_in_its_place(write, name):
    rng = random.Random(name)
    for _ in range(40):
        pairs = random_pairs(rng)
        if name in BOTH_SIDES:
            files = [write("both", BOTH_SIDES[name](pairs, rng))]
        else:
            files = [write(str(side), ONE_SIDE[name](pairs, side, rng)) for side in (0, 1)]
        for format in None, f"{name},{name}":
            read = Bitext(*files, format=format)
            assert [(str(each.source), str(each.target)) for each in read] == pairs
        assert [str(each) for each in read_sentences(files[0], format=name)] == [
            source for source, _ in pairs
        ]


def test_lists_come_back_whole_and_in_any_slice():
    rng = random.Random(1)
    for _ in range(40):
        pairs = random_pairs(rng)[1:]
        links = [[(0, 0)] if source and target else [] for source, target in pairs]
        sources = [
            source.replace(" ", rng.choice([" ", "\n", "\r\n", "\t"])) for source, _ in pairs
        ]
        part = slice(*(rng.choice([None, rng.randint(-9, 9) or 1]) for _ in range(3)))
        read = Bitext(sources, (target + "\n" for _, target in pairs), links)[part]
        assert [((str(e.source), str(e.target)), e.links) for e in read] == [
            *zip(pairs, links, strict=True)
        ][part]

"""`reorder phrasal`, from files to files."""

import json
import shutil
from dataclasses import asdict, replace
from importlib.resources import files
from pathlib import Path

import pytest

from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines
from reorder_plugin.files.yaml_file import read_mapping, read_settings
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.methods.preordering import Preordering
from reorder_plugin.phrasal.settings import PhrasalSettings
from reorder_plugin.systems.system import PhrasalSystem

MARKUP = "# ||| <unk> <s> </s> [X] \\end\\"


def as_trees(pairs):
    rows = [("NN", 2, "nsubj"), ("VBZ", 0, "ROOT"), ("NN", 2, "dobj"), (".", 2, "punct")]
    for pair in pairs:
        for index, (word, (tag, head, label)) in enumerate(
            zip(pair.source.tokens, rows, strict=True), 1
        ):
            yield f"{index}\t{word}\t_\t_\t{tag}\t_\t{head}\t{label}\t_\t_"
        yield ""


@pytest.fixture
def train(cli, verb_final, tmp_path):
    """Train on synthetic pairs with a single-word table, so that phrases cannot reorder."""
    write_lines("quick.yaml", ["table: {max_source_words: 1}", "tuning: {rounds: 1, nbest: 9}"])

    def run(out, *flags, extra=(), trees=False):
        for name, pairs in [("train", verb_final(1, 200)), ("dev", verb_final(2, 9))]:
            pairs += extra
            write_lines(f"{name}.src", as_trees(pairs) if trees else (str(p.source) for p in pairs))
            write_lines(f"{name}.tgt", (str(pair.target) for pair in pairs))
            write_lines(f"{name}.align", (format_links(pair.links) for pair in pairs))
        sides = "--src train.src --tgt train.tgt --align train.align --config quick.yaml"
        dev = "--dev-src dev.src --dev-tgt dev.tgt"
        return cli("phrasal", "train", *sides.split(), *dev.split(), *flags, "-o", out)

    return run


def test_the_distortion_limit_is_saved_and_can_be_changed(cli, train):
    assert train("system", "--distortion-limit", 4).status == 0
    assert cli("phrasal", "translate", "system", stdin="n1 v2 m3 .\n").out == "N1 M3 O V2 !\n"
    monotone = cli("phrasal", "translate", "system", "--distortion-limit", 0, stdin="n1 v2 m3 .")
    assert monotone.out == "N1 V2 M3 O !\n"
    assert "0 to 63" in cli("phrasal", "translate", "system", "--distortion-limit", 64).error


def test_a_hierarchical_system_reorders_by_its_rules(cli, train, verb_final, pair):
    write_lines("quick.yaml", ["tuning: {rounds: 1, nbest: 9}"])
    assert "rules" in train("system", "--hierarchical", extra=[pair("n99", "N99", "0-0")]).err
    translate = "phrasal", "translate", "system"
    found = cli(*translate, "--jobs", 2, stdin="n1 v2 new .\n\nn99 v1 m3 .\n").out
    assert found == "N1 new V2 !\n\nN99 M3 O V1 !\n"
    lines = cli(*translate, "--nbest", 3, "--pop-limit", 50, stdin="n1 v2 m3 .").out.splitlines()
    assert [line.count(" glue= ") for line in lines] == [1, 1, 1]
    assert "no distortion limit" in cli(*translate, "--distortion-limit", 0).error
    assert "no distortion limit" in train("other", "--hierarchical", "--distortion-limit", 3).error
    assert "neither lattices" in train("other", "--hierarchical", "--lattice", "so").error

    assert train("rules", "--hierarchical", "--reorderer", "precedence", trees=True).status == 0
    assert cli("phrasal", "translate", "rules", "dev.src").out == Path("dev.tgt").read_text()
    combine = (
        "phrasal",
        "combine",
        "system",
        "rules",
        "--dev-src",
        "dev.src",
        "--dev-tgt",
        "dev.tgt",
    )
    assert "Use 'consensus'" in cli(*combine, "-o", "both").error
    assert cli(*combine, "--method", "consensus", "-o", "both").status == 0


def test_a_grammar_is_exported_in_the_format_of_moses(cli, saved, write):
    text = write("input", "we like it\n")
    assert cli("phrasal", "export", saved / "phrasal-v3", "--only-for", text, "-o", "m").status == 0
    rules = [line.split(" ||| ") for line in read_lines("m/rule-table.gz")]
    links = {(source, target): links for source, target, _, links in rules}
    assert links["[X][X] like [X][X] [X]", "[X][X] [X][X] LIKE [X]"] == "0-0 1-2 2-1"
    assert not any("tea" in source for source, _ in links)
    assert {len(scores.split()) for _, _, scores, _ in rules} == {10}
    assert "[max-chart-span]\n12\n" in Path("m/moses.ini").read_text()


def test_links_are_made_after_the_reordering_unless_they_are_given(cli, train, verb_final):
    rules = "--reorderer", "precedence", "--distortion-limit", 0
    assert "your links move with the words" in train("given", *rules, trees=True).err
    # Each source word stands for nothing in particular, so only its place can align it.
    pairs = verb_final(1, 200)
    write_lines("train.tgt", ["A B C D"] * len(pairs))
    dev = [
        "--dev-src",
        "dev.src",
        "--dev-tgt",
        "dev.tgt",
        "--config",
        "quick.yaml",
        "--aligner",
        "hmm",
    ]

    def table(name, *flags, source="train.src"):
        sides = "--src", source, "--tgt", "train.tgt"
        assert cli("phrasal", "train", *sides, *dev, *flags, "-o", name).status == 0
        return Path(name, "phrase_table.safetensors").read_bytes()

    cli("apply", "precedence", "train.src", "-o", "reordered.src")
    cli("align", "train.src", "train.tgt", "--aligner", "hmm", "-o", "before.align")
    new, permuted = table("new", *rules), table("permuted", *rules, "--permute-links")
    assert new == table("by-hand", source="reordered.src")
    assert new != permuted == table("own", *rules, "--align", "before.align")


def test_a_moved_system_still_has_its_reorderer(cli, train):
    shutil.copy(files("reorder_plugin.methods.rules") / "sets" / "precedence.yaml", "rules.yaml")
    assert (
        train("first", "--reorderer", "rules.yaml", "--distortion-limit", 0, trees=True).status == 0
    )
    Path("rules.yaml").unlink()
    Path("first").rename("moved")
    assert cli("phrasal", "translate", "moved", "dev.src").out == Path("dev.tgt").read_text()
    assert "--parser" in cli("phrasal", "translate", "moved", stdin="n1 v2 m3 .").error


def test_a_system_remembers_its_parser_but_imports_no_other_package(cli, train, spacy_parser):
    flags = "--reorderer", "precedence", "--parser", spacy_parser, "--distortion-limit", 0
    assert train("system", *flags, trees=True).status == 0
    assert cli("phrasal", "translate", "system", stdin="she likes tea").out == "she tea likes\n"
    file = Path("system/config.json")
    file.write_text(json.dumps(json.loads(file.read_text()) | {"parser": "spacy:this"}))
    assert "no model 'this'" in cli("phrasal", "translate", "system", stdin="tea").error


def test_odd_lines_keep_their_place_everywhere(cli, train, pair):
    extra = [
        pair("", "", ""),
        pair("alone", "", ""),
        pair("", "ALONE", ""),
        pair("no links", "NO LINKS", ""),
        pair("n1 " * 1001, "N1 " * 1001, "0-0"),
        pair("s1 s2 s3 s4 s5 s6 s7", MARKUP, " ".join(f"{i}-{i}" for i in range(7))),
        pair("<s> |||", "T1 T2", "0-0 1-1"),
    ]
    assert train("system", "--distortion-limit", 0, extra=extra).status == 0
    lines = ["", "s1 s2 s3 s4 s5 s6 s7", " ", "<s> |||", "n1 " * 1001, "</s> #\u2028<unk>"]
    found = cli("phrasal", "translate", "system", "--jobs", 2, stdin="\n".join(lines)).out
    assert found.split("\n") == [
        "",
        MARKUP,
        "",
        "T1 T2",
        " ".join(["N1"] * 1001),
        "</s> # <unk>",
        "",
    ]

    assert cli("phrasal", "export", "system", "-o", "moses").status == 0
    phrases = [line.split("|||") for line in read_lines("moses/phrase-table.gz")]
    reorderings = [line.split("|||") for line in read_lines("moses/reordering-table.gz")]
    assert {(len(row), len(row[2].split())) for row in phrases} == {(4, 4)}
    assert {(len(row), len(row[2].split())) for row in reorderings} == {(3, 6)}
    assert [row[:2] for row in phrases] == [row[:2] for row in reorderings]
    assert ["&#124;&#124;&#124; ", " T2 "] in [row[:2] for row in phrases]
    listed = cli("phrasal", "translate", "system", "--nbest", 1, stdin="\n".join(lines)).out
    rows = [line.split("|||") for line in listed.splitlines()]
    assert [(int(row[0]), len(row)) for row in rows] == [(index, 4) for index in range(6)]


def test_an_unknown_word_keeps_its_case_in_a_system_of_lower_cased_text(cli, train):
    train("system", "--distortion-limit", 0)
    dev = "--dev-src", "dev.src", "--dev-tgt", "dev.tgt"
    cli("phrasal", "combine", "system", "system", *dev, "--method", "consensus", "-o", "both")
    for name in "system", "both":
        found = cli("phrasal", "translate", name, stdin="N1 McCoy V2 MCCOY İz .").out
        assert found == "N1 McCoy V2 MCCOY İz !\n"
    assert " McCoy " in cli("phrasal", "translate", "system", "--nbest", 2, stdin="McCoy").out


def test_a_new_system_is_aligned_by_the_hmm_and_a_stored_one_keeps_its_aligner(saved):
    assert PhrasalSettings().aligner == "hmm"
    assert PhrasalSystem.load(saved / "phrasal-v1").settings.aligner == "eflomal"


def test_an_export_can_be_filtered_and_its_language_model_reused(cli, train, write):
    train("system")
    cli("phrasal", "export", "system", "--only-for", write("input", "v2 q"), "-o", "moses")
    assert [line[:10] for line in read_lines("moses/phrase-table.gz")] == ["v2 ||| V2 "]
    assert train("again", "--lm", "moses/lm.arpa.gz").status == 0
    first, again = (PhrasalSystem.load(name).decoder.language_model for name in ("system", "again"))
    assert again.score("N1 O") == pytest.approx(first.score("N1 O"))
    assert "other data" in cli("phrasal", "export", "system", "-o", "again").error


def test_lattices_come_from_a_file_or_from_swap_rules(cli, train, saved):
    assert "no lattices" in train("system", "--lattice", "so").error
    rules = "--reorderer", saved / "swap-rules-v1", "--lattice", "so"
    assert "must be 0" in train("system", *rules, "--distortion-limit", 3, trees=True).error
    assert train("system", *rules, trees=True).status == 0
    assert cli("phrasal", "translate", "system", "dev.src").out.count("!\n") == 9
    lattice = "((('n1',1,1),),(('v2',0.5,1),('m3',0.5,2),),(('m3',1,2),),(('v2',1,1),),)\n\n"
    assert cli("phrasal", "translate", "system", "--plf", stdin=lattice).out == "N1 M3 O V2\n\n"


def test_a_system_translates_the_best_orders_of_a_network(cli, train, saved):
    flags = "--reorderer", saved / "pointer-v1", "--distortion-limit", 0, "--orders", 24
    assert train("system", *flags).status == 0
    listed = cli("phrasal", "translate", "system", "--nbest", 24, stdin="n1 v2 m3 .").out
    assert len({line.split(" ||| ")[1] for line in listed.splitlines()}) > 1


@pytest.mark.parametrize("method", ["multi-input", "consensus"])
def test_a_combination_finds_the_better_input(method, cli, train):
    train("plain", "--distortion-limit", 0, trees=True)
    train("rules", "--distortion-limit", 0, "--reorderer", "precedence", trees=True)
    dev = "--dev-src", "dev.src", "--dev-tgt", "dev.tgt"
    assert (
        cli("phrasal", "combine", "plain", "rules", *dev, "--method", method, "-o", "both").status
        == 0
    )
    assert cli("phrasal", "translate", "plain", "dev.src").out != Path("dev.tgt").read_text()
    shutil.rmtree("rules")
    assert cli("phrasal", "translate", "both", "dev.src").out == Path("dev.tgt").read_text()


@pytest.mark.parametrize("name", ["phrase_table", "language_model"])
def test_a_damaged_system_gives_one_line(name, cli, saved):
    file = Path(shutil.copytree(saved / "phrasal-v1", "system"), f"{name}.safetensors")
    file.write_bytes(file.read_bytes()[:-9])
    assert (
        f"{file}: the {name.replace('_', ' ')} is damaged"
        in cli("phrasal", "translate", "system").error
    )
    file.unlink()
    assert "is missing" in cli("phrasal", "translate", "system").error


@pytest.mark.parametrize(
    "name", ["phrasal-v1", "phrasal-v2", "phrasal-v3", "phrasal-combination-v1"]
)
def test_released_formats_still_load(name, cli, saved):
    assert cli("phrasal", "translate", saved / name, stdin="we like tea").out == "WE TEA LIKE\n"


def test_a_system_keeps_the_edition_of_its_reorderer(cli, saved, write):
    rows = ["we PRP 2 nsubj", "like VBP 0 ROOT", "tea NN 2 dobj", "x NN 2 npadvmod"]
    lines = (
        "{}\t{}\t_\t_\t{}\t_\t{}\t{}\t_\t_\n".format(n, *r.split()) for n, r in enumerate(rows, 1)
    )
    tree = write("tree.conllu", "".join(lines))
    file = Path(shutil.copytree(saved / "phrasal-v1", "old"), "config.json")
    file.write_text(json.dumps(json.loads(file.read_text()) | {"reorderer": "head-final"}))
    old = PhrasalSystem.load("old")
    replace(old, preordering=Preordering("head-final")).save("new")
    old.save("copy")
    monotone = "--distortion-limit", 0
    found = [cli("phrasal", "translate", n, tree, *monotone).out for n in ("old", "copy", "new")]
    assert found == ["WE TEA x LIKE\n", "WE TEA x LIKE\n", "WE x TEA LIKE\n"]
    file.write_text(json.dumps(json.loads(file.read_text()) | {"edition": 3}))
    assert "no edition 3 of 'head-final'" in cli("phrasal", "translate", "old", tree).error


def test_the_commented_config_lists_every_default():
    file = Path(__file__).parents[2] / "configs" / "phrasal.yaml"
    assert read_mapping(file) == asdict(read_settings(PhrasalSettings, None))


def test_noisy_text_in_one_file_needs_no_alignment(cli, data):
    sides = (list(read_lines(data / "wmt-sample-de-en" / f"train.{end}")) for end in ("de", "en"))
    pairs = list(zip(*sides, strict=True))
    write_lines("train", map("\t".join, pairs[:30]))
    write_lines("dev", map("\t".join, pairs[30:35]))
    write_lines("test", (source for source, _ in pairs[35:135]))
    assert cli("phrasal", "train", "--src", "train", "--dev-src", "dev", "-o", "system").status == 0
    assert cli("phrasal", "translate", "system", "test").out.count("\n") == 100

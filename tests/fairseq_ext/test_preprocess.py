import json
import shutil

import pytest
from fairseq.data import Dictionary, data_utils

from reorder_plugin import ReorderError, Reordering, load_reorderer, write_reorderings
from reorder_plugin.fairseq_ext.data_record import Direction, find_record, read_record
from reorder_plugin.methods.rules.head_final import FIRST_EDITION
from reorder_plugin.systems.neural_input import InputPreorderer

REORDERED = ["dogs cats chase", ""]
RULES = "--reorderer", "precedence"


@pytest.fixture(autouse=True)
def corpus(write, parsed, tmp_path):
    write("a.en", "dogs chase cats\n\n")
    write("a.ja", "犬 猫\r追う\n\n")
    write("a.links", "0-0 1-2 2-1\n\n")
    tree = parsed("dogs/NNS/2/nsubj chase/VBP/0/ROOT cats/NNS/2/dobj")
    empty = type(tree)(())
    trees = [Reordering(tree, [0, 1, 2]), Reordering(empty, [])]
    write_reorderings(tmp_path / "a.en.conllu.gz", trees, "conllu")


def lines(folder, split, language):
    dictionary = Dictionary.load(str(folder / f"dict.{language}.txt"))
    dataset = data_utils.load_indexed_dataset(str(folder / f"{split}.en-ja.{language}"), dictionary)
    return [dictionary.string(dataset[index]) for index in range(len(dataset))]


@pytest.mark.parametrize("flags", ["", "--joined-dictionary", "--workers 2", "--dataset-impl raw"])
def test_every_split_is_reordered_and_the_target_is_not(preprocess, flags):
    splits = "--trainpref=a", "--validpref=a,a", "--testpref=a", "--parses=a,a,a.en.conllu.gz,a"
    folder = preprocess("--task", "preordered_translation", *RULES, *splits, *flags.split())
    for split in "train", "valid", "valid1", "test":
        assert lines(folder, split, "en") == REORDERED
        assert lines(folder, split, "ja") == ["犬 猫 追う", ""]
    record = json.loads((folder / "preordering" / "en-ja" / "config.json").read_text())
    assert record["settings"]["reorderer"] == "precedence"


def test_a_parser_stands_in_for_trees(preprocess, write, spacy_parser):
    write("a.en", "John hit the ball\n\n")
    folder = preprocess(*RULES, "--trainpref=a", "--parser", spacy_parser)
    assert lines(folder, "train", "en") == ["John the ball hit", ""]


def test_a_test_set_joins_later_with_the_same_reorderer_only(preprocess):
    folder = preprocess(*RULES, "--trainpref=a", "--parses=a")
    later = "--testpref=a", "--only-source", "--srcdict", folder / "dict.en.txt"
    assert lines(preprocess(*RULES, "--parses=a", *later), "test", "en") == REORDERED
    with pytest.raises(ReorderError, match="pre-ordered in another way, by precedence"):
        preprocess("--reorderer=none", *later)
    with pytest.raises(ReorderError, match="needs a reorderer"):
        preprocess(*later)


def test_links_move_with_their_words(preprocess):
    links = "--align-suffix=links", "--alignfile=a.links"
    folder = preprocess(*RULES, "--trainpref=a", "--parses=a", *links)
    stored = data_utils.load_indexed_dataset(str(folder / "train.align.en-ja"))
    assert stored[0].tolist() == [0, 0, 1, 1, 2, 2]
    lexicon = (folder / "alignment.en-ja.txt").read_text().splitlines()
    assert sorted(lexicon) == ["cats 猫", "chase 追う", "dogs 犬"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "needs trees"),
        ("--parses=a,a", "2 entries for 1 prefixes"),
        ("--parses=b", "no trees here"),
        ("--parses=a --task=language_modeling", "does not work with"),
    ],
)
def test_mistaken_flags_are_named(preprocess, flags, message):
    with pytest.raises(ReorderError, match=message):
        preprocess(*RULES, "--trainpref=a", *flags.split())


def test_bad_data_gives_one_line_and_no_data(fairseq_process, write, tmp_path):
    write("a.ja", "犬\n")
    flags = "--reorderer=none", "-s=en", "-t=ja", "--trainpref=a"
    error = fairseq_process("preprocess", *flags, fails=True, cwd=tmp_path)
    assert error.splitlines()[-1].startswith("error: a.ja:2: it ends after 1 lines, but a.en has 2")
    assert "Traceback" not in error
    assert [file.name for file in (tmp_path / "data-bin").iterdir()] == ["preprocess.log"]


def second_positions(folder):
    return data_utils.load_indexed_dataset(str(folder / "train.en-ja.positions"))[0].tolist()


@pytest.mark.parametrize(
    ("mode", "tokens", "positions"),
    [
        ("positions", "do@@ gs ch@@ a@@ se cats", [0, 1, 3, 4, 5, 2, 6]),
        ("both", "do@@ gs cats ch@@ a@@ se", [0, 1, 5, 2, 3, 4, 6]),
        ("both", "▁do gs ▁cats ▁ ch <0x61> se", [0, 1, 6, 2, 3, 4, 5, 7]),
    ],
)
def test_pieces_move_with_their_words(preprocess, write, mode, tokens, positions):
    write(
        "a.en",
        "▁do gs ▁ ch <0x61> se ▁cats\n\n" if "▁" in tokens else "do@@ gs ch@@ a@@ se cats\n\n",
    )
    folder = preprocess(*RULES, "--trainpref=a", "--parses=a", "--reorder-mode", mode)
    assert lines(folder, "train", "en") == [tokens, ""]
    assert second_positions(folder) == positions


def test_words_are_split_after_reordering(preprocess, write, sentencepiece_model):
    write("a.ja", "医者\n\n")
    flags = "--trainpref=a", "--parses=a", "--sentencepiece-model", sentencepiece_model
    folder = preprocess(*RULES, *flags)
    pieces = lines(folder, "train", "en")[0].split()
    assert len(pieces) > 3
    assert "".join(pieces) == "▁dogs▁cats▁chase"
    assert lines(folder, "train", "ja")[0].replace(" ", "") == "▁医者"


@pytest.mark.parametrize("is_older", [False, True])
def test_a_language_tag_is_split_only_for_older_data(
    preprocess, write, sentencepiece_model, is_older
):
    write("a.en", ">>jpn<< the cook\n\n")
    flags = "--reorderer=none", "--only-source", "--sentencepiece-model", sentencepiece_model
    data = preprocess(*flags, "--trainpref=a", "--dataset-impl=raw")
    if is_older:
        config = json.loads((file := data / "preordering/en-ja/config.json").read_text())
        del config["settings"]["whole_tags"]
        file.write_text(json.dumps(config))
    preprocess(*flags, "--testpref=a", "--dataset-impl=raw", "--srcdict", data / "dict.en.txt")
    (typed,) = InputPreorderer(find_record(data, Direction("en", "ja")), None).preorder(
        [">>jpn<< the cook"]
    )
    assert typed.tokens == (data / "test.en-ja.en").read_text().split()
    assert (typed.tokens[0] == ">>jpn<<") != is_older


def test_a_format_and_fields_are_named_for_each_side(preprocess, write):
    write("a.en", '{"text": "a b"}\n')
    write("a.ja", '{"id": "7", "text": "犬 猫"}\n')
    data = preprocess(
        "--reorderer=none", "--trainpref=a", "--format=text,jsonl", "--fields=text,text"
    )
    assert [lines(data, "train", side) for side in ("en", "ja")] == [['{"text": "a b"}'], ["犬 猫"]]


def test_ready_orders_stand_in_for_a_reorderer(preprocess, write):
    write("a.order", "1 0\n\n")
    with pytest.raises(ReorderError, match="a.order:1: the order has 2 indices"):
        preprocess("--orders=a.order", "--trainpref=a")
    write("a.order", "2 0 1\n\n")
    assert (
        lines(preprocess("--orders=a.order", "--trainpref=a"), "train", "en")[0]
        == "cats dogs chase"
    )


@pytest.mark.parametrize("odd", ["\r", "\u2028", "\x85", "\f", "\xa0", "\u3000", " \t "])
def test_odd_characters_never_start_a_line(preprocess, write, odd):
    write("a.en", f"# a{odd}||| <unk>\r\n\r\n\u200d".encode("utf-16"))
    write("a.ja", f"x{odd}y\nalone\n \n".encode("utf-8-sig"))
    folder = preprocess("--reorderer=none", "--trainpref=a", "--workers=2")
    assert lines(folder, "train", "en") == ["# a ||| <unk>", "", "\u200d"]
    assert lines(folder, "train", "ja") == ["x y", "alone", ""]


def test_another_encoding_is_named_and_then_read(preprocess, write):
    write("a.ja", "犬\n\n".encode("shift-jis"))
    with pytest.raises(ReorderError, match="a.ja:1: .*--encoding"):
        preprocess("--reorderer=none", "--trainpref=a")
    folder = preprocess("--reorderer=none", "--trainpref=a", "--encoding=shift-jis")
    assert lines(folder, "train", "ja") == ["犬", ""]


def test_an_overlong_line_keeps_its_order_unless_strict(preprocess, write, saved):
    long = " ".join(map(str, range(1001)))
    write("a.en", f"\n{long}\n")
    flags = "--reorderer", saved / "pointer-v1", "--trainpref=a"
    with pytest.raises(ReorderError, match="a.en:2: "):
        preprocess(*flags, "--strict")
    assert lines(preprocess(*flags), "train", "en") == ["", long]


def test_a_later_split_must_have_the_same_pieces(preprocess, sentencepiece_model, write):
    flags = "--reorderer=none", "--only-source", "--sentencepiece-model"
    folder = preprocess(*flags, sentencepiece_model, "--trainpref=a")
    unknown_field = b"\xf8\x7f\x01"
    other = write("other.model", sentencepiece_model.read_bytes() + unknown_field)
    with pytest.raises(ReorderError, match="the pieces of another model"):
        preprocess(*flags, other, "--testpref=a", "--srcdict", folder / "dict.en.txt")


def test_plain_data_is_not_joined(preprocess):
    preprocess("--trainpref=a", "--dataset-impl=raw")
    with pytest.raises(ReorderError, match="the data here is not pre-ordered"):
        preprocess(
            "--reorderer=none", "--testpref=a", "--only-source", "--srcdict=data-bin/dict.en.txt"
        )


def test_data_that_joins_a_folder_gets_its_edition_of_the_reorderer(
    preprocess, saved, spacy_parser, write, tmp_path
):
    data = shutil.copytree(saved / "data-v1", tmp_path / "data-bin")
    config = json.loads((file := data / "preordering/config.json").read_text())
    config["treatment"] |= {"reorderer": "head-final", "identity": "head-final", "mode": "text"}
    file.write_text(json.dumps(config))
    write("a.en", "dogs chase cats to dogs\n")
    write("a.ja", "犬\n")
    flags = "--reorderer=head-final", f"--parser={spacy_parser}", "--no-keep-together"
    dictionaries = "--srcdict", data / "dict.en.txt", "--tgtdict", data / "dict.ja.txt"
    preprocess(*flags, "--validpref=a", *dictionaries)
    preprocess(*flags, "--trainpref=a", "--destdir=new")
    old, new = (read_record(each, Direction("en", "ja")) for each in (data, "new"))
    assert (old.preordering().edition, old.settings.fingerprint()) == (1, "head-final text")
    assert (new.preordering().edition, new.settings.fingerprint()) == (
        2,
        "head-final text edition 2",
    )
    first_edition = load_reorderer(FIRST_EDITION)
    assert (
        vars(old.preordering().reorderer)
        == vars(first_edition)
        != vars(new.preordering().reorderer)
    )


def test_a_folder_of_version_1_takes_a_second_direction(preprocess, saved, tmp_path):
    data = shutil.copytree(saved / "data-v1", tmp_path / "data-bin")
    before = {file: file.read_bytes() for file in data.rglob("*") if file.is_file()}
    dictionaries = "--srcdict", data / "dict.ja.txt", "--tgtdict", data / "dict.en.txt"
    preprocess("-s=ja", "-t=en", "--reorderer=none", "--testpref=a", *dictionaries)
    assert {file: file.read_bytes() for file in before} == before
    assert read_record(data, Direction("en", "ja")).settings.mode == "both"
    assert read_record(data, Direction("ja", "en")).preordering().given == "none"


def test_raw_text_gets_the_tokens_of_the_model_in_the_data_and_at_translation(
    preprocess, write, saved, spacy_parser
):
    write("a.en", "The cat saw tea.\n")
    write("a.ja", "猫は茶を見た。\n")
    data = preprocess(
        "--reorderer", saved / "tree-rules-v2", "--parser", spacy_parser, "--trainpref=a"
    )
    for side, words in ("en", {"tea", "."}), ("ja", {"茶", "。"}):
        assert words < set((data / f"dict.{side}.txt").read_text().split())
    preorderer = InputPreorderer(find_record(data, Direction("en", "ja")), None)
    for line in "The cat saw tea.", "The cat saw tea .":
        assert " ".join(preorderer.preorder([line])[0].tokens) == "cat The tea saw ."


def test_a_ready_made_model_orders_raw_text_and_is_kept_with_the_data(preprocess, write):
    write("a.en", "Dogs chase cats.\n\n")
    folder = preprocess("--reorderer=en-ja", "--trainpref=a")
    assert lines(folder, "train", "en") == ["Dogs cats chase .", ""]
    assert list(folder.glob("preordering/en-ja/*/model.safetensors"))
    later = "--testpref=a", "--only-source", "--srcdict", folder / "dict.en.txt"
    assert lines(preprocess("--reorderer=en-ja", *later), "test", "en") == ["Dogs cats chase .", ""]

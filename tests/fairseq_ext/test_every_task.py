"""Each of fairseq's translation tasks on pre-ordered data, against a reference.

The reference is the stock task on a plain data folder of text that was reordered beforehand. Its
weights are taken over by fine-tuning at a rate of zero, so the two must translate alike.
"""

import shutil
from functools import cache

import pytest
import torch
from fairseq import tasks
from omegaconf import OmegaConf

from reorder_plugin import ReorderError, reorder

PAIR = "--lang-pairs=en-ja"
MULTI = f"--task=translation_multi_simple_epoch {PAIR} --encoder-langtok=src"
NAT = "--task=translation_lev --criterion=nat_loss"
TRAINING = {
    "plain": "--arch=transformer_iwslt_de_en",
    "levenshtein": f"{NAT} --arch=levenshtein_transformer",
    "cmlm": f"{NAT} --arch=cmlm_transformer --noise=random_mask",
    "multi": f"{MULTI} --arch=transformer",
    "multilingual": f"--task=multilingual_translation {PAIR} --arch=multilingual_transformer",
}
DECODING = {
    "plain": "--beam=2 --max-len-b=9",
    "levenshtein": "--task=translation_lev --iter-decode-max-iter=2 --iter-decode-eos-penalty=9",
    "cmlm": "--task=translation_lev --iter-decode-max-iter=2 --iter-decode-with-beam=2",
    "multi": f"{MULTI} --max-len-b=9",
    "multilingual": f"--task=multilingual_translation {PAIR} --beam=2 --max-len-b=9",
}
BRIEFLY = "--optimizer=adam", "--max-tokens=400", "--num-workers=0", "--no-epoch-checkpoints"
SPLITS = "--trainpref={0}train", "--validpref={0}dev", "--testpref={0}test"


@pytest.fixture(scope="module")
def orders(synthetic, saved):
    return {
        split: list(reorder(saved / "pointer-v1", file.read_text().splitlines()))
        for split in ("train", "dev", "test")
        for file in [synthetic / f"{split}.en"]
    }


@pytest.fixture(scope="module")
def folder(fairseq, synthetic, saved, orders, tmp_path_factory):
    """Holds the data folders `reference`, `text`, `both`, `positions` and `none`."""
    folder = shutil.copytree(synthetic, tmp_path_factory.mktemp("tasks") / "all")
    for split, found in orders.items():
        (folder / f"reordered-{split}.en").write_text("".join(f"{each}\n" for each in found))
        shutil.copy(folder / f"{split}.ja", folder / f"reordered-{split}.ja")

    def preprocess(name, prefix, *flags):
        splits = [each.format(prefix) for each in SPLITS]
        fairseq("preprocess", "-s=en", "-t=ja", *splits, f"--destdir={name}", *flags, cwd=folder)

    preprocess("reference", "reordered-", "--joined-dictionary")
    shared = "--joined-dictionary", "--srcdict=reference/dict.en.txt"
    for mode in "text", "both", "positions":
        preprocess(mode, "", *shared, "--reorderer", saved / "pointer-v1", f"--reorder-mode={mode}")
    preprocess("none", "", *shared, "--reorderer=none")
    return folder


@pytest.fixture(scope="module")
def train(fairseq, folder, tiny):
    def run(system, data, *flags):
        flags = data, *TRAINING[system].split(), *tiny, *BRIEFLY, *flags
        fairseq("train", *flags, cwd=folder)

    return run


@pytest.fixture(scope="module")
def checkpoint(train, folder):
    @cache
    def made(system, data):
        flags = "--lr=0.02", "--max-update=12"
        if data != "reference":
            flags = "--lr=0", "--max-update=1", f"--finetune-from-model={made(system, 'reference')}"
        train(system, data, *flags, f"--save-dir={system}-{data}")
        return folder / f"{system}-{data}" / "checkpoint_last.pt"

    return made


@pytest.fixture(scope="module")
def translate(fairseq, folder, checkpoint):
    @cache
    def run(command, system, data, *flags):
        flags += "-s=en", "-t=ja", *DECODING[system].split(), "--num-workers=0"
        if command == "interactive":
            text = "reordered-test.en" if data == "reference" else "test.en"
            flags = f"--input={text}", "--buffer-size=11", "--batch-size=4", *flags
        return fairseq(command, data, "--path", checkpoint(system, data), *flags, cwd=folder)

    return run


def test_a_plain_baseline_loses_no_sentence(translate):
    assert len(translate("generate", "plain", "reference").field("H")) == 21


@pytest.mark.parametrize("command", ["generate", "interactive"])
@pytest.mark.parametrize(
    ("system", "mode"),
    [*[(system, "text") for system in TRAINING], ("plain", "both"), ("levenshtein", "both")],
)
def test_the_model_reads_the_new_order_and_the_user_sees_the_old(
    translate, folder, command, system, mode
):
    found = translate(command, system, mode)
    assert found.agrees_with(translate("generate", system, "reference"))
    lines = (folder / "test.en").read_text().splitlines()
    assert [line.removeprefix("__en__ ") for line in found.field("S")] == lines
    assert lines != (folder / "reordered-test.en").read_text().splitlines()


@pytest.mark.parametrize(
    ("command", "system", "mode"),
    [
        ("generate", "plain", "text"),
        ("generate", "plain", "both"),
        ("interactive", "plain", "text"),
        ("generate", "multi", "text"),
    ],
)
def test_links_point_at_the_words_as_they_were_given(translate, orders, command, system, mode):
    found, reference = (
        translate(command, system, data, "--print-alignment").field("A")
        for data in (mode, "reference")
    )
    expected = []
    for links, each in zip(reference, orders["test"], strict=True):
        order = [0, *(index + 1 for index in each.order)] if system == "multi" else each.order
        pairs = (link.split("-") for link in links.split())
        expected.append(" ".join(f"{order[int(source)]}-{target}" for source, target in pairs))
    assert found == expected != reference


def test_soft_links_follow_their_words_too(translate, orders):
    found, reference = (
        translate("generate", "plain", data, "--print-alignment=soft").field("A")
        for data in ("text", "reference")
    )
    for rows, reordered_rows, each in zip(found, reference, orders["test"], strict=True):
        for row, reordered in zip(rows.split(), reordered_rows.split(), strict=True):
            weights = row.split(",")
            assert [weights[index] for index in (*each.order, -1)] == reordered.split(",")


def test_the_levenshtein_transformer_prints_links(translate, orders):
    # Stock fairseq fails here, so data whose order is kept, in place of a plain folder, says what
    # the model attends to.
    found = translate("generate", "levenshtein", "text", "--print-alignment")
    kept = translate(
        "interactive", "levenshtein", "none", "--print-alignment", "--input=reordered-test.en"
    )
    assert found.agrees_with(kept)
    rows = zip(found.field("S"), found.field("A"), kept.field("S"), kept.field("A"), strict=True)
    for source, links, reordered, reference in rows:
        assert linked_words(source, links) == linked_words(reordered, reference)
    assert found.field("A") != kept.field("A")


def linked_words(source, links):
    return [(source.split()[int(i)], j) for i, j in (link.split("-") for link in links.split())]


@pytest.mark.parametrize(("system", "mode"), [("levenshtein", "positions"), ("cmlm", "both")])
def test_a_non_autoregressive_model_learns_from_the_second_positions(
    fairseq, train, checkpoint, folder, system, mode
):
    start = f"--finetune-from-model={checkpoint(system, 'reference')}"
    train(system, mode, start, "--lr=0.02", "--max-update=3", f"--save-dir=learned-{mode}")
    file = folder / f"learned-{mode}" / "checkpoint_last.pt"
    assert torch.load(file)["model"]["encoder.second_encoding.projection.weight"].any()
    flags = mode, "--path", file, *DECODING[system].split()
    typed = fairseq("interactive", *flags, "--input=test.en", cwd=folder)
    assert typed.agrees_with(fairseq("generate", *flags, cwd=folder))


def test_the_source_that_a_decoder_copies_does_not_depend_on_padding(fairseq, train, folder):
    copying = "--arch=nonautoregressive_transformer", "--noise=full_mask", "--src-embedding-copy"
    train("cmlm", "text", *copying, "--lr=0.02", "--max-update=12", "--save-dir=copying")
    flags = "text", "--path=copying/checkpoint_last.pt", "--task=translation_lev"
    flags += ("--iter-decode-max-iter=0",)  # Only the first pass copies.
    alone = fairseq("generate", *flags, "--batch-size=1", cwd=folder)
    assert fairseq("generate", *flags, cwd=folder).agrees_with(alone)


@pytest.mark.parametrize(
    ("system", "trained_on", "data", "message"),
    [
        ("plain", "text", "none", "pre-ordered in another way"),
        ("plain", "text", "reference", "this data is not"),
        ("plain", "reference", "text", "not trained on pre-ordered data"),
        ("levenshtein", "text", "none", "pre-ordered in another way"),
        ("multi", "text", "none", "pre-ordered in another way"),
    ],
)
def test_data_in_another_order_is_for_fine_tuning_only(
    fairseq, train, checkpoint, folder, tmp_path, system, trained_on, data, message
):
    last = shutil.copy(checkpoint(system, trained_on), tmp_path)
    with pytest.raises(ReorderError, match=message):
        fairseq(
            "generate",
            data,
            "--path",
            last,
            "-s=en",
            "-t=ja",
            *DECODING[system].split(),
            cwd=folder,
        )
    flags = f"--save-dir={tmp_path}", "--max-update=1", "--lr=0.01", "--disable-validation"
    with pytest.raises(ReorderError, match=f"{message}.*--finetune-from-model"):
        train(system, data, *flags)
    train(system, data, *flags, "--reset-optimizer", "--reset-dataloader")
    assert torch.load(last)["cfg"]["dataset"]["disable_validation"]


def test_other_ready_orders_are_noticed_on_resuming(fairseq, train, orders, folder, tmp_path):
    def resume(name, step, updates):
        lines = (" ".join(map(str, each.order[::step])) + "\n" for each in orders["dev"])
        (tmp_path / "orders").write_text("".join(lines))
        flags = "-s=en", "-t=ja", "--trainpref=dev", "--orders", tmp_path / "orders"
        fairseq("preprocess", *flags, "--destdir", tmp_path / name, cwd=folder)
        flags = f"--save-dir={tmp_path}", f"--max-update={updates}", "--disable-validation"
        train("plain", tmp_path / name, *flags)

    resume("first", 1, updates=1)
    resume("the-same", 1, updates=2)
    with pytest.raises(ReorderError, match="pre-ordered in another way"):
        resume("reversed", -1, updates=3)


@pytest.mark.parametrize(
    ("data", "flags", "message"),
    [
        ("text", "--task=translation_from_pretrained_bart --langs=en,ja", "cannot use pre-ordered"),
        ("text", "--task=language_modeling --arch=transformer_lm", "cannot use pre-ordered"),
        ("both", TRAINING["multi"], "only in mode text"),
        ("both", "--arch=lstm", "cannot read data in mode both"),
        ("text", TRAINING["multi"].replace("en-ja", "en-ja,ja-en"), "the pre-ordered side is en"),
        ("text:none", "", "was not pre-ordered as"),
        ("reference:text", "", "not pre-ordered"),
    ],
)
def test_what_cannot_be_served_is_refused(fairseq, folder, data, flags, message):
    with pytest.raises(ReorderError, match=message):
        fairseq(
            "train",
            data,
            "--arch=transformer",
            *flags.split(),
            *BRIEFLY,
            "--max-update=1",
            cwd=folder,
        )


def test_each_direction_of_a_folder_has_its_own_reorderer(
    fairseq, train, translate, checkpoint, folder, tmp_path
):
    data = shutil.copytree(folder / "text", tmp_path / "data")
    back = "-s=ja", "-t=en", "--reorderer=none", f"--destdir={data}"
    back += "--srcdict=reference/dict.ja.txt", "--tgtdict=reference/dict.en.txt"
    fairseq("preprocess", *back, "--validpref=dev", "--testpref=test", cwd=folder)
    flags = "--lang-pairs=en-ja,ja-en", f"--save-dir={tmp_path}", "--max-update=1", "--lr=0"
    flags += (f"--finetune-from-model={checkpoint('multi', 'reference')}",)
    with pytest.raises(ReorderError, match="train exists only for en-ja"):
        train("multi", data, *flags)
    fairseq("preprocess", *back, "--trainpref=train", cwd=folder)
    train("multi", data, *flags)

    def translated(command, source, target, *flags):
        flags += *DECODING["multi"].split(), "--lang-pairs=en-ja,ja-en", "-s", source, "-t", target
        return fairseq(command, data, "--path", tmp_path / "checkpoint_last.pt", *flags, cwd=folder)

    typed = translated("interactive", "en", "ja", "--input=test.en")
    assert typed.agrees_with(translate("generate", "multi", "reference"))
    typed = translated("interactive", "ja", "en", "--input=test.ja")
    assert typed.agrees_with(translated("generate", "ja", "en"))


def test_an_older_architecture_keeps_its_defaults_under_hydra(folder):
    options = {"_name": "nonautoregressive_transformer", "encoder_embed_dim": 16}
    task = tasks.setup_task(
        OmegaConf.create({"_name": "translation_lev", "data": f"{folder}/text"})
    )
    model = task.build_model(OmegaConf.create(options))
    assert (model.decoder.embed_dim, len(model.decoder.layers)) == (16, 6)

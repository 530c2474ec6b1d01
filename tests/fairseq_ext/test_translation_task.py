import re
import shutil
import sys
import threading
from argparse import Namespace
from functools import cache

import pytest
import torch
from fairseq.models.transformer import TransformerModel

from reorder_plugin import ReorderError, reorder, user_dir
from reorder_plugin.fairseq_ext.second_encoding import second_positions
from reorder_plugin.fairseq_ext.translation_task import (
    PreorderedTranslationConfig,
    PreorderedTranslationTask,
)

TASK = "--task", "preordered_translation"
TINY = """
    --encoder-layers 1 --decoder-layers 1 --encoder-embed-dim 32 --decoder-embed-dim 32
    --encoder-ffn-embed-dim 32 --decoder-ffn-embed-dim 32 --encoder-attention-heads 2
    --decoder-attention-heads 2 --dropout 0 --optimizer adam --lr 0.01 --max-tokens 600
    --max-update 20 --no-epoch-checkpoints --validate-interval 9 --num-workers 0 --save-dir .
"""
SEARCH = "--path=checkpoint_last.pt", "--beam=2", "--max-len-b=20"


@pytest.fixture(scope="module")
def pointer_model(saved):
    """Any pointer will do here, so none is trained."""
    return saved / "pointer-v4"


@pytest.fixture(scope="module")
def systems(fairseq, synthetic, pointer_model, sentencepiece_model, tmp_path_factory):
    ingredients = fairseq, synthetic, pointer_model, sentencepiece_model
    return cache(lambda mode: train(mode, tmp_path_factory.mktemp(mode) / "made", *ingredients))


@pytest.fixture
def system(request, systems):
    return systems(request.param)


@pytest.fixture(scope="module")
def generate(fairseq):
    return cache(lambda system: fairseq("generate", "data-bin", *TASK, *SEARCH, cwd=system))


def train(mode, made, fairseq, synthetic, pointer_model, sentencepiece_model):
    """Data and a checkpoint, moved after training, and with the original reorderer gone.

    Mode `text` runs on words and a stock architecture, `positions` on BPE, and `both` on words
    that the plugin splits.
    """
    shutil.copytree(pointer_model, made / "pointer")
    for file in synthetic.iterdir():
        text = file.read_text()
        if file.stem == "test":
            text += (
                "the unheard-of cook sold the gizmo .\n\n" if file.suffix == ".en" else "売った\n\n"
            )
        (made / file.name).write_text(
            re.sub(r"(?<=\w)er ", "@@ er ", text) if mode == "positions" else text
        )
    flags = ["--reorderer=pointer", f"--reorder-mode={mode}", "-s=en", "-t=ja"]
    flags += ["--sentencepiece-model", sentencepiece_model] if mode == "both" else []
    splits = "--trainpref=train", "--validpref=dev", "--testpref=test"
    fairseq("preprocess", *TASK, *flags, *splits, cwd=made)
    architecture = "transformer" if mode == "text" else "preordered_transformer"
    fairseq("train", "data-bin", *TASK, "--arch", architecture, *TINY.split(), cwd=made)
    shutil.rmtree(made / "pointer")
    return made.rename(made.with_name("moved"))


def in_modes(*modes):
    return pytest.mark.parametrize("system", modes, indirect=True)


def hub(system, data="data-bin", **overrides):
    location = str(system), "checkpoint_last.pt", str(system / data)
    return TransformerModel.from_pretrained(*location, user_dir=user_dir(), **overrides).eval()


def edited_data(system, old, new):
    copy = shutil.copytree(system / "data-bin", system / "edited", dirs_exist_ok=True)
    record = copy / "preordering" / "en-ja" / "config.json"
    record.write_text(record.read_text().replace(old, new))
    return "edited"


@in_modes("text", "positions", "both")
class TestEveryMode:
    def test_generate_loads_the_checkpoint_and_loses_no_sentence(self, generate, system):
        assert len(generate(system).field("D")) == 23

    def test_interactive_agrees_even_without_the_task_flag(self, fairseq, generate, system):
        flags = "data-bin", "--buffer-size=5", "--batch-size=3", "--input=test.en", *SEARCH
        typed = fairseq("interactive", *flags, cwd=system)
        assert typed.agrees_with(generate(system))
        assert typed.field("S") == generate(system).field("S")

    def test_the_hub_interface_agrees(self, generate, system):
        model, generated = hub(system), generate(system)
        lines = (system / "test.en").read_text().splitlines()
        assert model.translate(lines, beam=2, max_len_b=20) == generated.field("D")
        found = model.generate([model.encode(line) for line in lines], beam=2, max_len_b=20)
        scores = [float(best["score"]) / 0.69314718 for best, _ in found]
        assert scores == pytest.approx(generated.scores(), abs=1e-4)

    def test_a_batch_can_be_translated_twice(self, system):
        model = hub(system)
        model.task.load_dataset("test")
        dataset = model.task.dataset("test")
        batch = dataset.collater([dataset[index] for index in range(4)])
        generator = model.task.build_generator(model.models, Namespace(beam=1, max_len_b=5))
        first, second = (
            [best["score"] for (best,) in model.task.inference_step(generator, model.models, batch)]
            for _ in range(2)
        )
        assert first == second

    def test_data_from_another_reorderer_is_refused(self, system):
        with pytest.raises(ReorderError, match="pre-ordered in another way"):
            hub(system, edited_data(system, "sha256:", "sha256:0"))

    def test_the_other_direction_is_refused(self, system):
        with pytest.raises(ReorderError, match="the pre-ordered side is en"):
            hub(system, source_lang="ja", target_lang="en")


@in_modes("text")
def test_the_model_reads_the_reordered_text(system, pointer_model):
    lines = (system / "test.en").read_text().splitlines()[:21]
    expected = [str(each) for each in reorder(pointer_model, lines)]
    task = hub(system).task
    task.load_dataset("test")
    read = [task.src_dict.string(task.dataset("test")[index]["source"]) for index in range(21)]
    assert read == expected != lines


@in_modes("text")
@pytest.mark.parametrize("left_pad", [True, False])
def test_attention_is_given_in_the_order_of_the_input(system, pointer_model, left_pad):
    model, lines = (
        hub(system, left_pad_source=left_pad),
        (system / "dev.en").read_text().splitlines(),
    )
    model.task.load_dataset("valid")
    dataset = model.task.dataset("valid")
    dataset.left_pad_source = left_pad
    batch = dataset.collater([dataset[index] for index in range(len(dataset))])
    generator = model.task.build_generator(model.models, Namespace(beam=1, max_len_b=5))
    as_read = generator.generate(model.models, batch)
    as_given = model.task.inference_step(generator, model.models, batch)
    orders = [each.order for each in reorder(pointer_model, lines)]
    rows = zip(batch["id"], batch["net_input"]["src_tokens"], as_read, as_given, strict=True)
    for index, tokens, (read,), (given,) in rows:
        is_word = tokens > model.src_dict.eos()
        assert model.src_dict.string(tokens[is_word]) == lines[index]
        assert torch.equal(given["attention"][is_word][orders[index]], read["attention"][is_word])


@in_modes("text")
def test_data_from_before_the_positions_of_mode_text_says_what_it_lacks(system, caplog):
    data = edited_data(system, "", "")
    for file in (system / data).glob("test.*.positions.*"):
        file.unlink()
    hub(system, data).task.load_dataset("test")
    assert "S- and A- lines show the new order" in caplog.text


@in_modes("text")
def test_without_the_plugin_the_checkpoint_is_refused(fairseq_process, system, monkeypatch):
    monkeypatch.setenv("TORCH_FORCE_NO_WEIGHTS_ONLY_LOAD", "1")  # As before torch 2.6.
    error = fairseq_process(
        "interactive", "data-bin", *SEARCH, plugin=False, fails=True, cwd=system
    )
    assert "needs_the_user_dir_of_reorder_plugin" in error


@in_modes("text")
def test_a_checkpoint_trained_without_the_plugin_needs_the_users_word(system):
    state = torch.load(system / "checkpoint_last.pt")
    state["model"] = {name: value for name, value in state["model"].items() if "plugin" not in name}
    torch.save(state | {"task_state": {}}, system / "plain.pt")
    location = str(system), "plain.pt", str(system / "data-bin")
    with pytest.raises(ReorderError, match="--assume-preordered"):
        TransformerModel.from_pretrained(*location)
    trusted = TransformerModel.from_pretrained(*location, assume_preordered=True).eval()
    assert trusted.translate("the cook sold the map .") == hub(system).translate(
        "the cook sold the map ."
    )


@in_modes("text")
def test_pieces_are_refused_by_a_model_of_words(system):
    with pytest.raises(ReorderError, match="this input is split"):
        hub(system).translate("▁the ▁co ok")


@in_modes("positions")
def test_the_mode_must_match_the_checkpoint_and_the_architecture(system):
    with pytest.raises(ReorderError, match="pre-ordered in another way"):
        hub(system, edited_data(system, '"positions"', '"both"'))
    with pytest.raises(ReorderError, match="Use --arch preordered_transformer"):
        hub(system).task.build_model(Namespace(arch="lstm", criterion="cross_entropy"))


@in_modes("positions")
def test_validate_sees_the_positions(fairseq_process, system):
    flags = "data-bin", *TASK, SEARCH[0], "--max-tokens=600"
    output = fairseq_process("validate", *flags, cwd=system)
    at_the_end_of_training = torch.load(system / "checkpoint_last.pt")["extra_state"]["val_loss"]
    assert float(re.search(r"loss ([\d.]+)", output[-400:])[1]) == pytest.approx(
        at_the_end_of_training, abs=0.01
    )


@in_modes("positions")
@pytest.mark.parametrize("left_pad", [True, False])
def test_positions_stay_with_their_tokens_in_a_batch(system, pointer_model, left_pad):
    task = hub(system, left_pad_source=left_pad).task
    task.load_dataset("valid")
    dataset, lines = task.dataset("valid"), (system / "dev.en").read_text().splitlines()
    batch = dataset.collater([dataset[index] for index in range(len(dataset))])
    expected = [str(each) for each in reorder(pointer_model, [x.replace("@@ ", "") for x in lines])]
    given = batch["net_input"]
    for index, tokens, positions in zip(
        batch["id"], given["src_tokens"], batch["second_positions"], strict=True
    ):
        is_token = tokens != task.src_dict.pad()
        moved = tokens[is_token][positions[is_token].argsort()]
        assert task.src_dict.string(moved, "subword_nmt") == expected[index]


@in_modes("positions")
@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
def test_the_second_positions_reach_the_encoder(system, dtype):
    encoder, tokens = hub(system).models[0].encoder.to(dtype), torch.tensor([[4, 5, 6, 2]])

    def encoded(order):
        with second_positions([encoder], tokens, torch.tensor([order])):
            return encoder(tokens)["encoder_out"][0]

    assert not torch.allclose(encoded([0, 1, 2, 3]), encoded([2, 0, 1, 3]), atol=0.05)
    with pytest.raises(ReorderError, match="not given the second positions"):
        encoder(tokens)


@in_modes("positions")
@pytest.mark.parametrize("rows", [[0, 1, 0, 1], [0, 0, 1, 1]])
def test_repeated_rows_keep_their_positions(system, rows):
    encoder, tokens = hub(system).models[0].encoder, torch.tensor([[4, 5, 2], [6, 7, 2]])
    with second_positions([encoder], tokens, torch.tensor([[0, 1, 2], [1, 0, 2]])):
        once, repeated = (encoder(each)["encoder_out"][0] for each in (tokens, tokens[rows]))
    torch.testing.assert_close(repeated, once[:, rows])


@in_modes("positions")
@pytest.mark.parametrize(("device", "dtype"), [("meta", torch.float32), ("cpu", torch.bfloat16)])
def test_the_transformer_assumes_no_device_and_no_precision(system, monkeypatch, device, dtype):
    def yes_to_fairseq(tensor):
        """fairseq asks whether a batch has padding, which the meta device cannot answer."""
        asker = sys._getframe(1).f_globals["__name__"]
        return tensor.is_meta and asker.startswith("fairseq.") or truth(tensor)

    truth, model = torch.Tensor.__bool__, hub(system).models[0].to(device, dtype)
    monkeypatch.setattr(torch.Tensor, "__bool__", yes_to_fairseq)
    tokens = torch.tensor([[4, 5, 6, 2]], device=device)
    with second_positions([model], tokens, tokens - 2):
        scores, _ = model(tokens, tokens[:, 0], tokens)
    scores.sum().backward()
    gradient = model.encoder.second_encoding.projection.weight.grad
    assert (scores.shape[:2], gradient.device.type, gradient.dtype) == ((1, 4), device, dtype)


@in_modes("both")
def test_input_may_come_as_words_or_as_pieces(system, sentencepiece_model):
    splitting = hub(system, bpe="sentencepiece", sentencepiece_model=str(sentencepiece_model))
    line = "the doctor sold the map ."
    assert splitting.encode(line).tolist() != hub(system).encode(line).tolist()
    first, second = (
        model.generate([model.encode(line)])[0][0] for model in (splitting, hub(system))
    )
    assert first["score"] == second["score"]


@in_modes("positions")
def test_no_thread_collates_behind_the_trainers_back(system):
    task = hub(system).task
    task.load_dataset("train")
    before = threading.active_count()
    batches = task.get_batch_iterator(task.dataset("train"), max_sentences=1, data_buffer_size=10)
    next(batches.next_epoch_itr())
    assert threading.active_count() == before


def saved_task(folder, source, target):
    cfg = PreorderedTranslationConfig(data=str(folder), source_lang=source, target_lang=target)
    cfg.dataset_impl, cfg.required_seq_len_multiple = "mmap", 1
    task = PreorderedTranslationTask.setup_task(cfg)
    task.load_dataset("test")
    batch = task.dataset("test").collater([task.dataset("test")[0]])
    tokens = task.src_dict.string(batch["net_input"]["src_tokens"][0])
    return task, tokens, batch["second_positions"].tolist()


@pytest.mark.parametrize(("version", "more"), [("data-v1", ""), ("data-v2", " together")])
def test_a_data_folder_of_each_format_version(saved, version, more):
    task, *found = saved_task(saved / version, "en", "ja")
    assert found == ["dogs cats chase", [[0, 2, 1, 3]]]
    fingerprint = (saved / "data-v1" / "fingerprint").read_text().strip()
    task.load_state_dict({"preordering": fingerprint + more})
    copy = task.records["en", "ja"].preordering().given
    assert copy.read_text().startswith("kind: precedence")


def test_format_version_2_holds_a_second_direction(saved):
    task, *found = saved_task(saved / "data-v2", "ja", "en")
    assert found == ["犬 猫 追う", [[0, 1, 2, 3]]]
    task.load_state_dict({"preordering": "none text"})


def test_an_installed_reorderer_serves_training_data_and_raw_input(
    fairseq, preprocess, synthetic, tiny, write, tmp_path, monkeypatch
):
    write(
        "backwards.py",
        "class Backwards:\n    needs_trees = False\n"
        "    def orders(self, sentences): return [range(len(s))[::-1] for s in sentences]",
    )
    (package := tmp_path / "backwards-1.dist-info").mkdir()
    (package / "METADATA").write_text("Name: backwards\nVersion: 1\n")
    entry = "[reorder_plugin.reorderers]\nbackwards = backwards:Backwards\n"
    (package / "entry_points.txt").write_text(entry)
    monkeypatch.syspath_prepend(tmp_path)
    data = preprocess("--reorderer=backwards", "--trainpref", synthetic / "dev")
    flags = "--arch=transformer", "--optimizer=sgd", "--max-tokens=99", "--max-update=1"
    fairseq("train", data, *flags, *tiny, "--disable-validation", "--save-dir=.", "--num-workers=0")
    model, line = hub(tmp_path), (synthetic / "dev.en").read_text().splitlines()[0]
    raw = model.task.build_dataset_for_inference([model.encode(line)], None)
    model.task.load_dataset("train")
    for dataset in raw, model.task.dataset("train"):
        assert model.src_dict.string(dataset[0]["source"]).split() == line.split()[::-1]
    shutil.rmtree(package)
    with pytest.raises(ReorderError, match="'backwards', which is not installed"):
        hub(tmp_path).translate(line)

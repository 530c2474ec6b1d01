import re
import shutil
import sys
import threading
from functools import cache

import pytest
import torch
from fairseq.models.transformer import TransformerModel

from reorder_plugin import ReorderError, reorder, user_dir
from reorder_plugin.fairseq_ext.translation_task import (
    PreorderedTranslationConfig,
    PreorderedTranslationTask,
)

TASK = "--task", "preordered_translation"
TINY = """
    --encoder-layers 1 --decoder-layers 1 --encoder-embed-dim 32 --decoder-embed-dim 32
    --encoder-ffn-embed-dim 32 --decoder-ffn-embed-dim 32 --encoder-attention-heads 2
    --decoder-attention-heads 2 --dropout 0 --optimizer adam --lr 0.01 --max-tokens 600
    --max-update 40 --no-epoch-checkpoints --validate-interval 9 --num-workers 0 --save-dir .
"""
SEARCH = "--path=checkpoint_last.pt", "--beam=2", "--max-len-b=20"


def field(output, letter, column=-1):
    rows = [line.split("\t") for line in output.splitlines() if line.startswith(f"{letter}-")]
    return [row[column] for row in sorted(rows, key=lambda row: int(row[0][2:]))]


def scores(output):
    # A barely trained model may say the same whatever the order, but never with the same score.
    return pytest.approx([float(score) for score in field(output, "H", 1)], abs=1e-4)


@pytest.fixture(scope="module")
def systems(fairseq, synthetic, pointer_model, sentencepiece_model, tmp_path_factory):
    ingredients = fairseq, synthetic, pointer_model, sentencepiece_model
    return cache(lambda mode: train(mode, tmp_path_factory.mktemp(mode) / "made", *ingredients))


@pytest.fixture
def system(request, systems):
    return systems(request.param)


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
    moved = made.rename(made.with_name("moved"))
    (moved / "generated").write_text(fairseq("generate", "data-bin", *TASK, *SEARCH, cwd=moved))
    return moved


def in_modes(*modes):
    return pytest.mark.parametrize("system", modes, indirect=True)


def hub(system, data="data-bin", **overrides):
    location = str(system), "checkpoint_last.pt", str(system / data)
    return TransformerModel.from_pretrained(*location, user_dir=user_dir(), **overrides).eval()


def edited_data(system, old, new):
    copy = shutil.copytree(system / "data-bin", system / "edited", dirs_exist_ok=True)
    record = copy / "preordering" / "config.json"
    record.write_text(record.read_text().replace(old, new))
    return "edited"


@in_modes("text", "positions", "both")
class TestEveryMode:
    def test_generate_loads_the_checkpoint_and_loses_no_sentence(self, system):
        assert len(field((system / "generated").read_text(), "D")) == 23

    def test_interactive_agrees_even_without_the_task_flag(self, fairseq, system):
        flags = "data-bin", "--buffer-size=5", "--batch-size=3", *SEARCH
        output = fairseq("interactive", *flags, stdin=(system / "test.en").read_text(), cwd=system)
        generated = (system / "generated").read_text()
        assert field(output, "D") == field(generated, "D")
        assert [float(score) for score in field(output, "H", 1)] == scores(generated)

    def test_the_hub_interface_agrees(self, system):
        model, generated = hub(system), (system / "generated").read_text()
        lines = (system / "test.en").read_text().splitlines()
        assert model.translate(lines, beam=2, max_len_b=20) == field(generated, "D")
        found = model.generate([model.encode(line) for line in lines], beam=2, max_len_b=20)
        assert [float(best["score"]) / 0.69314718 for best, _ in found] == scores(generated)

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
    assert field((system / "generated").read_text(), "S")[:21] == expected != lines


@in_modes("text")
def test_without_the_plugin_the_checkpoint_is_refused(fairseq, system, monkeypatch):
    monkeypatch.setenv("TORCH_FORCE_NO_WEIGHTS_ONLY_LOAD", "1")  # As before torch 2.6.
    error = fairseq("interactive", "data-bin", *SEARCH, plugin=False, fails=True, cwd=system)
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
    model = hub(system)
    model.cfg.model._name = model.cfg.model.arch = "transformer"
    with pytest.raises(ReorderError, match="Use --arch preordered_transformer"):
        model.task.build_model(model.cfg.model)


@in_modes("positions")
def test_validate_sees_the_positions(fairseq, system):
    output = fairseq("validate", "data-bin", *TASK, SEARCH[0], "--max-tokens=600", cwd=system)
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
        batch["id"], given["src_tokens"], given["second_positions"], strict=True
    ):
        is_token = tokens != task.src_dict.pad()
        moved = tokens[is_token][positions[is_token].argsort()]
        assert task.src_dict.string(moved, "subword_nmt") == expected[index]


@in_modes("positions")
@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
def test_the_second_positions_reach_the_encoder(system, dtype):
    encoder, tokens = hub(system).models[0].encoder.to(dtype), torch.tensor([[4, 5, 6, 2]])
    kept, moved = (
        encoder(tokens, second_positions=torch.tensor([order]))["encoder_out"][0]
        for order in ([0, 1, 2, 3], [2, 0, 1, 3])
    )
    assert not torch.allclose(kept, moved, atol=0.05)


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
    scores, _ = model(tokens, tokens[:, 0], tokens, second_positions=tokens - 2)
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


def test_a_data_folder_of_format_version_1(saved):
    cfg = PreorderedTranslationConfig(
        data=str(saved / "data-v1"), source_lang="en", target_lang="ja"
    )
    cfg.dataset_impl, cfg.required_seq_len_multiple = "mmap", 1
    task = PreorderedTranslationTask.setup_task(cfg)
    task.load_dataset("test")
    given = task.dataset("test").collater([task.dataset("test")[0]])["net_input"]
    assert task.src_dict.string(given["src_tokens"][0]) == "dogs cats chase"
    assert given["second_positions"].tolist() == [[0, 2, 1, 3]]
    task.load_state_dict({"preordering": (saved / "data-v1" / "fingerprint").read_text().strip()})

import io
import shutil

import numpy as np
import pytest
import torch
from fairseq import checkpoint_utils
from fairseq.data.indexed_dataset import make_builder
from fairseq.distributed.utils import _split_tensors_from_obj

from reorder_plugin import ReorderError
from reorder_plugin.fairseq_ext.quiet import quiet_fairseq

TINY = """
    --arch=lstm --encoder-embed-dim=4 --decoder-embed-dim=4 --decoder-out-embed-dim=4
    --batch-size=1 --num-workers=0 --data-buffer-size=0 --cpu --lr=0.1
    --required-batch-size-multiple=1 --optimizer=adam
"""


@pytest.fixture(scope="module")
def train(fairseq, tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    for language in "en", "ja":
        (data / f"dict.{language}.txt").write_text("a 1\nb 1\n")
        for split in "train", "valid":
            builder = make_builder(f"{data}/{split}.en-ja.{language}.bin", "mmap")
            for sentence in [4, 5, 4, 5, 4, 2], [5, 4, 5, 5, 4, 2]:
                builder.add_item(torch.tensor(sentence))
            builder.finalize(f"{data}/{split}.en-ja.{language}.idx")

    def run(folder, *flags):
        fairseq("train", data, *TINY.split(), f"--save-dir={folder}", *flags)

    return run


@pytest.fixture(scope="module")
def three_epochs(train, tmp_path_factory):
    """The loss falls, so by this measure the first epoch is the best."""
    folder = tmp_path_factory.mktemp("checkpoints")
    train(folder, "--max-epoch=3", "--maximize-best-checkpoint-metric")
    return folder


@pytest.fixture
def folder(three_epochs, tmp_path):
    return shutil.copytree(three_epochs, tmp_path / "checkpoints", copy_function=shutil.copyfile)


def truncate(*files, size=2000):
    for file in files:
        file.write_bytes(file.read_bytes()[:size])


def updates(file):
    return torch.load(file)["optimizer_history"][-1]["num_updates"]


@pytest.mark.parametrize("size", [0, 2000])
def test_training_goes_on_from_the_newest_whole_checkpoint(
    train, three_epochs, folder, caplog, size
):
    shutil.copyfile(folder / "checkpoint3.pt", folder / "checkpoint_average.pt")
    truncate(*(folder / f"checkpoint{name}.pt" for name in ("_last", "_best", "3")), size=size)
    train(folder, "--max-epoch=3", "--maximize-best-checkpoint-metric")
    assert "newest whole checkpoint takes its place: checkpoint2.pt, at update 4" in caplog.text
    assert (
        updates(folder / "checkpoint_best.pt") == updates(three_epochs / "checkpoint_best.pt") == 2
    )
    resumed, whole = (torch.load(each / "checkpoint_last.pt") for each in (folder, three_epochs))
    torch.testing.assert_close(resumed["model"], whole["model"])


def test_with_no_whole_checkpoint_the_user_decides(train, folder):
    truncate(*folder.iterdir())
    with pytest.raises(ReorderError, match="checkpoint_last.pt: this checkpoint is truncated"):
        train(folder, "--max-epoch=3")


def test_a_checkpoint_from_before_the_zip_format_is_whole(folder):
    file = folder / "checkpoint_last.pt"
    torch.save(torch.load(file), file, _use_new_zipfile_serialization=False)
    assert checkpoint_utils.load_checkpoint_to_cpu(str(file))["extra_state"]["best"] > 0


def through_torch(state):
    torch.save(state, stream := io.BytesIO())
    return torch.load(io.BytesIO(stream.getvalue()), weights_only=True)


@pytest.mark.parametrize(
    "flags",
    [
        '--eval-bleu --eval-bleu-args={"max_len_b":6} --best-checkpoint-metric=bleu',
        "--optimizer=adafactor --lr-scheduler=reduce_lr_on_plateau --store-ema --ema-fp32",
        "--task=translation_multi_simple_epoch --lang-pairs=en-ja --lr-scheduler=manual",
    ],
)
def test_what_the_trainer_saves_can_be_loaded_and_sent_to_other_ranks(train, tmp_path, flags):
    train(tmp_path, "--max-update=1", *flags.split())
    with quiet_fairseq():
        state = checkpoint_utils.load_checkpoint_to_cpu(str(tmp_path / "checkpoint_last.pt"))
    received = through_torch(_split_tensors_from_obj(state, []))
    assert received["cfg"] == state["cfg"]
    assert received["model"].keys() == state["model"].keys()


@pytest.mark.skipif(torch.__version__ < "2.6", reason="this torch has no such protection")
def test_numbers_of_numpy_are_allowed_and_its_objects_are_not():
    numbers = [np.arange(3), np.float32(0.5), np.int64(7), np.bool_(True), np.ones(2, np.float16)]
    assert list(map(repr, through_torch(numbers))) == list(map(repr, numbers))
    for forbidden in np.array([None]), print:
        with pytest.raises(Exception, match="Weights only load failed"):
            through_torch(forbidden)

import pytest
import torch

from reorder_plugin import ReorderError
from reorder_plugin.comparing import fairseq_commands as commands
from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.comparing.transformer_recipe import training_flags
from reorder_plugin.corpora.folder import CorpusFolder

TINY = TransformerConfig(layers=1, width=16, feed_forward=16, heads=2, train_flags="--cpu")


def train(folder, updates):
    commands.train(folder, *training_flags(TINY), "--warmup-updates=1", f"--max-update={updates}")


def translate(folder):
    return commands.generate(folder, commands.CHECKPOINT, "dev", "--max-len-b=5", "--cpu")


def weights(folder):
    return torch.load(folder / commands.CHECKPOINT, weights_only=False)["model"]


def test_commands_that_share_a_process_give_what_they_give_alone(synthetic, tmp_path):
    shared, alone, corpus = tmp_path / "shared", tmp_path / "alone", CorpusFolder.find(synthetic)
    with commands.in_one_process():
        for folder in shared, alone:
            folder.mkdir()
            commands.preprocess(folder, corpus, "--reorderer=none")
        train(shared, 3)
        early = weights(shared)
        translate(shared)
        train(shared, 6)
        lines = translate(shared)
    train(alone, 6)
    assert lines == translate(alone) and len(lines) == 21
    torch.testing.assert_close(weights(shared), weights(alone), rtol=0, atol=0)
    assert not all(map(torch.equal, early.values(), weights(shared).values()))
    log = (shared / "fairseq-train.log").read_text()
    assert log.count("done training") == 2 and "Translated" not in log


def test_a_failed_command_says_why_and_the_next_one_runs(synthetic, tmp_path):
    with commands.in_one_process():
        with pytest.raises(ReorderError, match="fairseq-train failed with status 2: .*--nonsense"):
            commands.train(tmp_path, *training_flags(TINY), "--nonsense")
        commands.preprocess(tmp_path, CorpusFolder.find(synthetic), "--reorderer=none")
    assert (tmp_path / commands.DATA / "dict.en.txt").exists()

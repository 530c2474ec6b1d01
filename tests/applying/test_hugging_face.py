"""The lines of docs/reordering.md, run as they stand there."""

import re
import shutil
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "reordering.md"
IN_A_MAP, BEFORE_A_MODEL = re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)
SOURCE, REORDERED = "the doctor sold the map in the park .", "the doctor park the in map the sold ."


@pytest.fixture(autouse=True)
def user_files(tmp_path, monkeypatch, saved):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(saved / "pointer-v1", "model")


def test_inside_datasets_map():
    from datasets import Dataset

    names = {"dataset": Dataset.from_dict({"en": [SOURCE, ""]})}
    exec(IN_A_MAP, names)
    assert list(names["dataset"]["en"]) == [REORDERED, ""]


def test_in_front_of_a_translation_model():
    from tokenizers import Tokenizer, models, pre_tokenizers
    from transformers import PreTrainedTokenizerFast, T5Config, T5ForConditionalGeneration

    words = ["<pad>", "</s>", *sorted(set(SOURCE.split()))]
    splitter = Tokenizer(
        models.WordLevel({word: index for index, word in enumerate(words)}, "<pad>")
    )
    splitter.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    PreTrainedTokenizerFast(tokenizer_object=splitter, pad_token="<pad>").save_pretrained(
        "my-model"
    )
    config = T5Config(
        vocab_size=len(words), d_model=8, d_ff=8, num_layers=1, decoder_start_token_id=0
    )
    T5ForConditionalGeneration(config).save_pretrained("my-model")
    names = {"lines": [SOURCE]}
    exec(BEFORE_A_MODEL, names)
    assert [words[index] for index in names["batch"]["input_ids"][0]] == REORDERED.split()
    assert len(names["translations"]) == 1

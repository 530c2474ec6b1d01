import numpy as np
import pytest
import torch

from reorder_plugin import Bitext, reorder, train_pointer
from reorder_plugin.methods.pointer.word_vectors import (
    VECTORS,
    ProjectedEmbedding,
    without_projection,
)

TABLE = "encoder.embeddings.0."
ANIMALS = "dog cat horse wolf tiger rabbit monkey bear lion pig sheep cow deer fox rat frog"
ADVERBS = "slowly quickly quietly loudly gently rapidly softly calmly badly easily openly sadly"


def test_a_network_orders_words_that_only_the_encoder_knows(smallest_encoder):
    """Nouns go before the verb, and adverbs stay. The new words share no affix with the old."""
    lines = [f"they saw {word}" for word in f"{ANIMALS} {ADVERBS} often seldom again".split()] * 4
    links = ["0-0 1-2 2-1" if e.split()[2] in ANIMALS.split() else "0-0 1-1 2-2" for e in lines]
    training = {"word_vectors": smallest_encoder, "epochs": 12, "joined_share": 0, "patience": 12}
    config = {"training": training, "network": {"encoder_size": 16, "encoder_layers": 1}}
    text = Bitext(lines, lines, links)
    model = train_pointer(text, dev=text, config=config)
    new = "elephant", "goat", "snake", "never", "always", "frequently"
    found = [each.order for each in reorder(model, [f"they saw {word}" for word in new])]
    assert found == [[0, 2, 1]] * 3 + [[0, 1, 2]] * 3
    words = model.vocabulary.entries["words"]
    assert len(set(words)) == len(words) > 20_000 and all(map(str.isalpha, words))
    assert not model.encoders and "東" not in words


def test_the_saved_table_is_what_training_used(tmp_path):
    np.save(tmp_path / VECTORS, vectors := np.random.default_rng(1).normal(size=(9, 5)).astype("f"))
    table = ProjectedEmbedding(vectors, 4, None)
    torch.nn.init.normal_(table.weight)
    state = {TABLE + name: each.numpy() for name, each in table.state_dict().items()}
    ((name, plain),) = without_projection(state, tmp_path).items()
    assert name == TABLE + "weight"
    assert plain == pytest.approx(table(torch.arange(9)).detach().numpy(), abs=1e-6)


def test_with_a_model_to_start_from_the_embeddings_begin_as_its_own():
    start = torch.randn(9, 4)
    assert ProjectedEmbedding(np.ones((9, 5), "f"), 4, start)(torch.arange(9)).equal(start)


def test_a_wrong_encoder_is_named(cli, synthetic, write):
    config = write("config.yaml", f"training: {{word_vectors: {synthetic}}}")
    text = "--src", synthetic / "dev.en", "--tgt", synthetic / "dev.ja"
    assert "'word_vectors'" in cli("train", "pointer", *text, "--config", config, "-o", "m").error

import pytest

from reorder_plugin import Bitext, distill, load_reorderer, reorder, train_pointer

LINE = "the doctor sold the map ."
STILL = "training: {learning_rate: 1e-9, caution: 0}"


@pytest.fixture
def bitext(write):
    return Bitext(
        write("en", "the Zebra sold the map .\n" * 30),
        write("ja", "縞馬 は 地図 を 売った 。\n" * 30),
    )


@pytest.mark.parametrize("name", ["pointer-v1", "pointer-v2", "pointer-v4", "pointer-ensemble-v3"])
def test_it_starts_with_the_first_models_weights_and_adds_words(saved, bitext, write, name):
    first = load_reorderer(saved / name)
    tuned = train_pointer(bitext, init=saved / name, config=write("still", STILL), max_updates=1)
    known = first.vocabulary.entries["words"]
    assert tuned.vocabulary.entries["words"] == [*known, "zebra"]
    assert tuned.weights[0].keys() == first.weights[0].keys()
    for key, before in first.weights[0].items():
        after = tuned.weights[0][key]
        assert after[: len(before)] == pytest.approx(before, abs=1e-6)
        if key.endswith("embeddings.0.weight"):
            assert after[-1] == pytest.approx(before[0], abs=1e-6)


def test_a_student_starts_from_a_model_and_then_learns(saved, bitext, write):
    first = saved / "pointer-text-v4"
    barely = distill("none", bitext.source, init=first, config=write("still", STILL), max_updates=1)
    assert str(next(reorder(barely, [LINE]))) == "the doctor the map sold ."
    fully = distill(
        "none", bitext.source, init=first, config=write("fast", "training: {learning_rate: 0.03}")
    )
    assert str(next(reorder(fully, [LINE]))) == LINE


def test_what_cannot_be_started_from_is_refused(cli, saved, bitext):
    command = "train", "pointer", "--src", bitext.source, "--tgt", bitext.target, "-o", "model"
    assert "needs a pointer network" in cli(*command, "--init=precedence").error
    assert "no such model" in cli(*command, "--init=missing").error
    accurate = "--config=accurate", "--init", saved / "pointer-v4"
    assert "does not have the encoder" in cli(*command, *accurate).error


@pytest.mark.parametrize(
    ("config", "rate"),
    [(None, 1e-3), ("fast", 1e-3), ({"training": {"learning_rate": 3e-3}}, 3e-3)],
)
def test_the_learning_rate_is_lower_unless_the_config_names_one(saved, bitext, config, rate):
    tuned = train_pointer(bitext, init=saved / "pointer-v4", config=config, max_updates=1)
    assert tuned.settings.training.learning_rate == rate


def test_accurate_starts_from_a_model_on_another_encoder_and_keeps_that(saved, bitext):
    first = load_reorderer(saved / "pointer-pretrained-v2")
    asked = {"init": first, "config": "accurate", "align_encoder": "none"}
    tuned = train_pointer(bitext[:30], **asked, max_updates=1).settings
    assert tuned.pretrained.name == first.settings.pretrained.name
    assert (tuned.members, tuned.training.learning_rate) == (3, 1e-3)

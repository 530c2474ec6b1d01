import json
import shutil
import subprocess
import sys

import pytest

from reorder_plugin import Bitext, Sentence, compare, load_reorderer, reorder, score, train_pointer
from reorder_plugin.methods.pointer.ready_made import READY_MADE, located

LINE, ORDERED = "She didn't take the book.", "She the book take didn 't ."


@pytest.mark.parametrize("name", READY_MADE)
def test_a_model_is_small(name):
    assert 1e6 < sum(file.stat().st_size for file in located(name).iterdir()) <= 5e6


def test_it_needs_no_torch_and_no_parser_and_warns_of_nothing():
    program = "from reorder_plugin.cli.main import main; main(['apply', 'en-ja'])"
    program = f"import sys; sys.modules.update(torch=None, spacy=None); {program}"
    done = subprocess.run(
        [sys.executable, "-c", program], input=LINE, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == (ORDERED + "\n", "")


@pytest.mark.parametrize("change", [str.lower, str.upper, str.title])
def test_letter_case_changes_no_order(change):
    line = "The new law was passed by the parliament in March ."
    (usual,), (changed,) = (reorder("en-ja", [each]) for each in (line, change(line)))
    assert changed.order == usual.order != sorted(usual.order)
    assert str(changed) == change(str(usual))


def test_a_pronoun_stays_before_its_verb_and_an_article_before_its_noun():
    lines = "I bought a car .", "You must read the letter .", "We saw an elephant ."
    found = [str(each) for each in reorder("en-ja", lines)]
    assert found == ["I a car bought .", "You the letter read must .", "We an elephant saw ."]


@pytest.mark.parametrize("line", ["彼女は本を読んだ。", "彼女 は 本 を 読ん だ 。"])
def test_japanese_gets_its_verb_before_its_object(cli, line):
    done = cli("apply", "ja-en", stdin=line)
    content = [word for word in done.out.split() if word in ("彼女", "本", "読ん")]
    assert (content, done.err) == (["彼女", "読ん", "本"], "")


def test_it_holds_outside_its_domain(data):
    lines, links = (
        (data / "pud-human-en-ja" / name).read_text().splitlines()
        for name in ("dev.en", "dev.align")
    )
    found = score(reorder("en-ja", map(Sentence.from_text, lines)), links)
    assert found.frs > 65.2 and found.tau > 84.8  # Those of the hand-written rules.


def test_a_users_model_of_that_name_wins_but_a_corpus_folder_does_not(cli, saved, tmp_path):
    (tmp_path / "en-ja").mkdir()
    assert cli("apply", "en-ja", stdin=LINE).out == ORDERED + "\n"
    shutil.copytree(saved / "pointer-v4", tmp_path / "en-ja", dirs_exist_ok=True)
    line = "the doctor sold the map ."
    assert cli("apply", "en-ja", "--output=order", stdin=line).out == "0 1 5 3 4 2\n"


def test_a_phrasal_system_keeps_a_copy(cli, synthetic, tmp_path):
    text = "--src", synthetic / "dev.en", "--tgt", synthetic / "dev.ja"
    dev = "--dev-src", synthetic / "test.en", "--dev-tgt", synthetic / "test.ja"
    assert cli("phrasal", "train", *text, *dev, "--reorderer=en-ja", "-o", "system").status == 0
    (copy,) = tmp_path.glob("system/*/model.safetensors")
    assert copy.read_bytes() == (located("en-ja") / "model.safetensors").read_bytes()


def test_fine_tuning_starts_with_its_orders():
    text = Bitext(["zzyzx is here ."] * 30, ["a b c ."] * 30)
    still = {"training": {"learning_rate": 1e-9, "caution": 0}}
    tuned = train_pointer(text, init="en-ja", config=still, max_updates=1)
    assert tuned.vocabulary.entries["words"][-1] == "zzyzx"
    assert str(next(reorder(tuned, [LINE]))) == ORDERED


def test_a_comparison_takes_it_as_it_is_and_to_start_from(synthetic, tmp_path):
    tuned = {"name": "tuned", "method": "pointer", "init": "en-ja", "max_updates": 1}
    faster = tuned | {"name": "faster", "config": {"training": {"learning_rate": 3e-3}}}
    config = {"corpus": synthetic, "reorderers": ["en-ja", tuned, faster], "translators": ["none"]}
    found = compare(config, tmp_path / "out")
    models = map(load_reorderer, tmp_path.glob("out/*/pointer-*"))
    assert sorted(each.settings.training.learning_rate for each in models) == [1e-3, 3e-3]
    tau = {system["reorderer"]: system["tau"] for system in found.systems}
    assert min(tau["en-ja"], tau["tuned"]) > tau["none"] + 10
    assert "ready_made" not in json.dumps(found.results)

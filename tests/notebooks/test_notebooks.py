"""Each notebook runs outside the checkout, with small settings, on two tiny files of raw text."""

import json
import re
from itertools import islice
from pathlib import Path

import nbformat
import pytest
import sacrebleu
from jupyter_client import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient

import reorder_plugin as rp
from reorder_plugin.core.permutation import invert
from reorder_plugin.corpora.synthetic import synthetic_pairs
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.pharaoh import format_links

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
NAMES = "1-tour", "2-pointer-ablations", "3-rule-ablations", "4-order-and-translation"
TABLES = "[each.to_dict('index') for each in Out.values() if isinstance(each, pd.DataFrame)]"
ENGLISH, JAPANESE = zip(*islice(synthetic_pairs(), 80), strict=True)


@pytest.fixture(scope="module")
def kernel():
    """One for all, since importing torch and spaCy takes longer than a notebook does here."""
    manager = AsyncKernelManager()
    yield manager
    if manager.has_kernel:
        run_sync(manager.shutdown_kernel)(now=True)


@pytest.fixture
def run(kernel, spacy_parser, tmp_path):
    """Run a notebook with other parameters, and return its cells and an expression's value."""
    write_lines(tmp_path / "my.en", (line.capitalize().replace(" .", ".") for line in ENGLISH))
    write_lines(tmp_path / "my.ja", (line.replace(" ", "") for line in JAPANESE))

    def execute(name, changes, wanted):
        notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
        first = next(cell for cell in notebook.cells if cell.cell_type == "code")
        first.source = re.sub("^DATA = .*", "DATA = 'my.en', 'my.ja'", first.source)
        first.source += f"\n{changes}"
        last = nbformat.v4.new_code_cell(f"import json; print(json.dumps({wanted}, default=str))")
        fresh = nbformat.v4.new_code_cell(f"%reset -f\n%cd {tmp_path}\n%env REORDER_DATA=.")
        notebook.cells = [fresh, *notebook.cells, last]
        client = NotebookClient(notebook, kernel)
        client.execute()
        client.kc.stop_channels()
        return notebook.cells, json.loads(last.outputs[-1].text)

    return execute


def pictures_in(cells):
    shown = (each.get("data", {}) for cell in cells for each in cell.get("outputs", []))
    return [data["image/svg+xml"] for data in shown if "image/svg+xml" in data]


def test_the_tour_tokenises_raw_text_and_draws_its_pictures(run):
    cells, (source, target) = run(NAMES[0], "PAIRS, EPOCHS = 30, 1", "[source[0], target[0]]")
    assert (source[-2:], target[-2:]) == (" .", " 。")
    ready_made, _, _, _, order, heat_map = pictures_in(cells)  # Three are those of rules.
    assert "<line" in ready_made and "<line" in order and "<rect" in heat_map


def test_each_pointer_ablation_scores_a_model_of_its_own(run, smallest_encoder):
    changes = f"PAIRS, HELD_OUT, ENCODER, TRAINING = 40, 10, '{smallest_encoder}', {{'epochs': 1}}"
    wanted = """[
        table.values.tolist(),
        [rp.score(rp.reorder(model, sentences), links).frs for model in models.values()],
        [model.history[-1]["loss"] for model in models.values()],
        models["encoder: one LSTM layer", 1].settings.network.encoder_layers,
        models["teacher: with an encoder", 1].origin.entries["links"]["encoder"],
    ]"""
    cells, (table, scores, losses, layers, teacher) = run(NAMES[1], changes, wanted)
    for (mean, spread, *_), one, two in zip(table, scores[::2], scores[1::2], strict=True):
        assert (mean, spread) == pytest.approx(((one + two) / 2, abs(one - two)))
    # The teacher gives no weight to this English encoder, so that variant may equal the default.
    assert len(set(losses[:2] + losses[4:])) == 14
    assert (layers, teacher) == (1, smallest_encoder)
    assert pictures_in(cells)


def test_the_rule_ablations_find_the_method_that_made_the_links(run, spacy_parser, tmp_path):
    found = list(rp.reorder("head-final", ENGLISH[:30], parser=spacy_parser))
    links = (list(enumerate(invert(each.order))) for each in found)
    write_lines(tmp_path / "made-up-en-xx/dev.en", ENGLISH[:30])
    write_lines(tmp_path / "made-up-en-xx/dev.xx", map(str, found))
    write_lines(tmp_path / "made-up-en-xx/dev.align", map(format_links, links))
    _, (written, limited, curve) = run(NAMES[2], "HUMAN, HELD_OUT = 'made-up-en-xx', 5", TABLES)
    assert written["none"]["FRS"] < written["head-final without mirror"]["FRS"] < 100
    assert (written["head-final"]["FRS"], written["none"]["changed %"]) == (100, 0)
    changed = [row["changed %"] for row in limited.values()]
    assert changed == sorted(changed) and changed[0] < changed[-1]
    first, *_, last = curve.values()
    assert written["none"]["τ"] == first["τ"] < last["τ"]


def test_the_translation_tables_hold_the_bleu_of_the_hypotheses(run, tmp_path):
    _, (scores, limits) = run(NAMES[3], "ROUNDS, BEAM, RESULTS = 1, 5, 'out'", TABLES)
    references = [(tmp_path / "out/references.txt").read_text().splitlines()]
    assert list(scores) == ["none", "pointer", "head-final", "oracle"]
    for name, row in scores.items():
        lines = (tmp_path / f"out/hypotheses/{name}.phrasal.1.txt").read_text().splitlines()
        bleu = sacrebleu.corpus_bleu(lines, references, tokenize="none").score
        assert (row["bleu"], limits[name]["6"]) == pytest.approx((bleu, bleu), abs=0.006)
        assert row["gain"] == pytest.approx(bleu - scores["none"]["bleu"], abs=0.011)


@pytest.mark.parametrize("file", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda file: file.stem)
def test_a_notebook_calls_only_the_public_api_and_has_the_outputs_of_one_run(file):
    cells = [cell for cell in nbformat.read(file, as_version=4).cells if cell.cell_type == "code"]
    code = "\n".join(cell.source for cell in cells)
    assert re.findall(r".*reorder_plugin.*", code) == ["import reorder_plugin as rp"]
    assert set(re.findall(r"\brp\.(\w+)", code)) <= set(rp.__all__)
    assert file.stem in NAMES
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert cells[-1].outputs

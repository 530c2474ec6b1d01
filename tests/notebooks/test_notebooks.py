"""Each notebook runs, with small settings, on the first sentences of the real corpora."""

import json
import re
import shutil
from itertools import islice
from pathlib import Path

import nbformat
import pytest
import sacrebleu
from nbclient import NotebookClient

import reorder_plugin
from reorder_plugin import read_sentences, reorder, score, write_reorderings
from reorder_plugin.core.permutation import invert
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.methods.rules.mindep import FIRST_LIMITED_EDITION

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
NAMES = "1-tour", "2-pointer-ablations", "3-rule-ablations", "4-order-and-translation"
SIZES = {"train": 300, "dev": 20, "test": 20}
TABLES = "[each.to_dict('index') for each in Out.values() if isinstance(each, pd.DataFrame)]"


@pytest.fixture(scope="module")
def small_data(data, tmp_path_factory):
    """The German and Dutch links are made up so that one known method has the perfect order."""
    small = tmp_path_factory.mktemp("data")
    (small / "tanaka-en-ja").mkdir()
    for file in (data / "tanaka-en-ja").iterdir():
        copy, size = small / "tanaka-en-ja" / file.name, SIZES[file.name.partition(".")[0]]
        if file.suffix == ".gz":
            write_reorderings(copy, reorder("none", islice(read_sentences(file), size)), "conllu")
        else:
            copy.write_bytes(b"".join(file.read_bytes().splitlines(keepends=True)[:size]))
    for text, treebank, perfect in (
        ("multi30k-de-en/test.de", "de_gsd", "clause-de"),
        ("tatoeba-nl-en/test.nl", "nl_alpino", FIRST_LIMITED_EDITION),
    ):
        trees = list(islice(read_sentences(data / f"ud-treebanks/{treebank}-test.conllu.gz"), 100))
        write_reorderings(small / text, reorder("none", trees), "conllu")
        links = (list(enumerate(invert(each.order))) for each in reorder(perfect, trees))
        write_lines((small / text).with_suffix(".intersect"), map(format_links, links))
    return small


@pytest.fixture
def run(small_data, spacy_parser, tmp_path, monkeypatch):
    """Run a notebook with other parameters, and return its cells and an expression's value."""
    monkeypatch.setenv("REORDER_DATA", str(small_data))
    monkeypatch.setenv("REORDER_PARSER", spacy_parser)

    def execute(name, changes, wanted="None"):
        notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
        (first,) = (
            each for each in notebook.cells if "parameters" in each.metadata.get("tags", [])
        )
        first.source += f"\n{changes}"
        last = nbformat.v4.new_code_cell(f"import json; print(json.dumps({wanted}, default=str))")
        notebook.cells.append(last)
        NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
        return notebook.cells, json.loads(last.outputs[-1].text)

    return execute


def scores_of(reorderer, source, work):
    """FRS and τ on a split, as a notebook's table should show them."""
    write_reorderings(work / "orders", reorder(reorderer, read_sentences(source)), "order")
    result = score(work / "orders", source.with_name(f"{source.name.split('.')[0]}.intersect"))
    return pytest.approx((result.frs, result.tau), abs=0.006)


def shown_orders(cells):
    shown = (each.get("data", {}) for cell in cells for each in cell.get("outputs", []))
    found = (re.search(r"order=(\[.*?\])", data.get("text/plain", "")) for data in shown)
    return [json.loads(match[1]) for match in found if match]


def test_the_tour_shows_what_its_saved_copy_shows(run):
    wanted = "[str(each) for each in rp.reorder('precedence', [sentence], parser=PARSER)]"
    cells, (precedence,) = run(NAMES[0], "PAIRS = 60", wanted)
    assert precedence == "he the station at a new book bought has ."
    fresh = shown_orders(cells)
    saved = shown_orders(nbformat.read(NOTEBOOKS / f"{NAMES[0]}.ipynb", as_version=4).cells)
    assert (len(fresh), fresh[:8]) == (11, saved[:8])  # The last three are learned, on less here.
    assert fresh[6] == [0, 1, 2, 5, 3, 4, 6]  # Der Lehrer hat gefunden einen Brief .
    ranked = [line.split(maxsplit=1) for line in cells[-2].outputs[0].text.splitlines()]
    scores = [float(each) for each, _ in ranked]
    assert (len({text for _, text in ranked}), scores) == (4, sorted(scores, reverse=True))


def test_each_pointer_ablation_scores_a_model_of_its_own(run, small_data, tmp_path):
    """Real links take too long to learn, so `intersect` reverses here, and `align` keeps."""
    corpus = shutil.copytree(small_data / "tanaka-en-ja", tmp_path / "made-up")
    for split in SIZES:
        shutil.copyfile(corpus / f"{split}.en", corpus / f"{split}.ja")
        orders = [range(len(each)) for each in read_sentences(corpus / f"{split}.en")]
        for ending, step in ("intersect", -1), ("align", 1):
            links = (list(enumerate(order[::step])) for order in orders)
            write_lines(corpus / f"{split}.{ending}", map(format_links, links))
    changes = f"PAIRS, EPOCHS = 60, 1; CORPUS = HUMAN = Path({str(corpus)!r})"
    _, (shallow, tables) = run(NAMES[1], changes, f"[train(encoder_layers=1), {TABLES}]")
    labels, encoder, search, sizes = (
        {name: (row["eflomal FRS"], row["eflomal τ"]) for name, row in table.items()}
        for table in tables
    )
    assert labels["eflomal, intersect"][1] > 90 > 10 > labels["eflomal, grow-diag-final-and"][1]
    assert labels["HMM (default)"][1] < 10  # The two sides are the same text.
    assert tables[0]["unchanged order"]["people τ"] == 100
    defaults = encoder["two layers of 128 (default)"], search["both (default)"], sizes["60"]
    assert set(defaults) == {labels["HMM (default)"]}
    assert encoder["one layer of 128"] == scores_of(shallow, corpus / "dev.en", tmp_path)
    settings = json.loads(Path(shallow, "config.json").read_text())["settings"]
    assert settings["network"]["encoder_layers"] == 1


def test_the_rule_ablations_find_the_method_that_made_the_links(run, small_data, tmp_path):
    # No German or Dutch parser is at hand, so the corpora hold trees in place of the text.
    _, (german, dutch, curve) = run(NAMES[2], "GERMAN = DUTCH = None", TABLES)
    assert german["clause-de"]["FRS"] == dutch["0.9"]["FRS"] == 100
    assert german["none"]["changed %"] == 0
    for step in "verb_initial", "verb_second", "particles", "negation":
        assert german["none"]["FRS"] < german[f"without {step}"]["FRS"] < 100
    changed = [row["changed %"] for row in dutch.values()]
    assert changed == sorted(changed) and changed[0] < changed[-1]
    trees = small_data / "tanaka-en-ja/test.en.conllu.gz"
    (model,) = tmp_path.glob("results/tree-rules/*/tree-rules-*")
    rules, (first, *_, last) = reorder_plugin.load_reorderer(model), curve.values()
    assert (first["FRS"], first["τ"]) == scores_of(rules.first(1), trees, tmp_path)
    assert (last["FRS"], last["τ"]) == scores_of(rules, trees, tmp_path)


def test_the_translation_tables_hold_the_bleu_of_the_hypotheses(run, saved, small_data, tmp_path):
    phrasal = {
        "corpus": "tanaka-en-ja",
        "reorderers": ["precedence", {"name": "pointer", "method": str(saved / "pointer-v2")}],
        "seeds": [1],
        "phrasal": {"aligner": "hmm", "tuning": {"rounds": 1}, "other_distortion_limits": [0]},
    }
    changes = f"PHRASAL = LIMITS = {phrasal}"
    changes += "; OTHER_CORPORA = TRANSFORMERS = {'kyoto-20k-en-ja': PHRASAL}"
    _, (scores, tables) = run(NAMES[3], changes, f"[scores.to_dict('index'), {TABLES}]")
    limits, others, gains = tables
    folder = tmp_path / "results" / "kyoto-20k-en-ja"
    references = [(folder / "references.txt").read_text().splitlines()]
    assert list(scores) == ["none", "precedence", "pointer", "oracle"]
    for name, row in scores.items():
        lines = (folder / f"hypotheses/{name}.phrasal.1.txt").read_text().splitlines()
        bleu = sacrebleu.corpus_bleu(lines, references, tokenize="none").score
        assert (row["BLEU"], limits[name]["6"]) == pytest.approx((bleu, bleu), abs=0.006)
    unchanged = scores_of("none", small_data / "tanaka-en-ja/test.en", tmp_path)
    assert (scores["none"]["FRS"], scores["none"]["τ"]) == unchanged
    gain = scores["pointer"]["BLEU"] - scores["none"]["BLEU"]
    assert gains[folder.name]["gain"] == pytest.approx(gain, abs=0.006)
    assert others["pointer"][folder.name] == pytest.approx(gain, abs=0.006)


@pytest.mark.parametrize("file", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda file: file.stem)
def test_a_notebook_calls_only_the_public_api_and_has_its_outputs(file):
    cells = [cell for cell in nbformat.read(file, as_version=4).cells if cell.cell_type == "code"]
    code = "\n".join(cell.source for cell in cells)
    assert re.findall(r".*reorder_plugin.*", code) == ["import reorder_plugin as rp"]
    assert set(re.findall(r"\brp\.(\w+)", code)) <= set(reorder_plugin.__all__)
    assert file.stem in NAMES
    assert cells[-1].outputs

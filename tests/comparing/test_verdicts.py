"""What a report says in words, and the figures that papers print."""

import json
import subprocess
import sys
from collections import Counter
from itertools import product

import pytest

from reorder_plugin import Bitext, Comparison, compare, compare_files, load_reorderer, reorder
from reorder_plugin.aligning.reading import EncoderReading
from reorder_plugin.comparing import from_files
from reorder_plugin.comparing.comparison import judged
from reorder_plugin.comparing.report.charts import charts
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import read_lines
from reorder_plugin.formats.orders import read_orders

QUICK = {
    "table": {"max_source_words": 1},  # So that phrases cannot reorder.
    "tuning": {"rounds": 0},
    "search": {"distortion_limit": 0},
    "other_distortion_limits": [16],
}
WHO = "Anna", "Ben", "Carl", "Dora", "Emil", "Finn"
WHAT = {"tea": "Tee", "milk": "Milch", "bread": "Brot", "wine": "Wein", "rice": "Reis"}
DID = {"bought": "gekauft", "sold": "verkauft", "seen": "gesehen", "made": "gemacht"}
PAIRS = [
    (f"Yes, {who} has {did} {what}.", f"Ja,  {who} hat {WHAT[what]} {DID[did]}{'.!'[n % 3 > 1]}")
    for n, (who, what, did) in enumerate(product(WHO, WHAT, DID))
]


class VerbLast:
    needs_trees = False

    def orders(self, sentences):
        return [[0, 1, 2, 3, 5, 4, 6] for _ in sentences]


@pytest.fixture(scope="module")
def raw(tmp_path_factory):
    """The report on two raw files."""
    folder = tmp_path_factory.mktemp("raw")
    for name, lines in zip(("en", "de"), zip(*PAIRS, strict=True), strict=True):
        write_lines(folder / name, lines)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(from_files._ONE_QUESTION, "phrasal", QUICK)
        compare_files([VerbLast()], Bitext(folder / "en", folder / "de"), folder / "out", jobs=1)
    return folder / "out"


def test_the_sacrebleu_command_confirms_the_standard_scores(raw):
    baseline, standard = (each["standard"] for each in Comparison.load(raw).systems)
    files = standard["references"], "-i", standard["hypotheses"]
    command = [
        sys.executable,
        "-m",
        "sacrebleu",
        *files,
        *["-m", "bleu", "chrf", "-w", "6", "-f", "json"],
    ]
    bleu, chrf = json.loads(subprocess.check_output(command, cwd=raw))
    assert 0 < standard["bleu"] == pytest.approx(bleu["score"]) != 100
    assert standard["chrf"] == pytest.approx(chrf["score"])
    assert (standard["signature"], standard["chrf_signature"]) == (
        bleu["signature"],
        chrf["signature"],
    )
    for name, key in ("bleu", "bootstrap"), ("chrf", "chrf_bootstrap"):
        low, high = standard[key]["gain_interval"]
        assert 0 < low <= standard[key]["gain"] <= high
        assert standard[key]["gain"] == pytest.approx(
            standard["mean"][name] - baseline["mean"][name]
        )


def test_standard_scores_are_of_running_text_against_the_untouched_lines(raw):
    standard = Comparison.load(raw).systems[1]["standard"]
    references = list(read_lines(raw / standard["references"]))
    assert len(references) == 12
    assert set(references) <= {target for _, target in PAIRS}
    for line, reference in zip(read_lines(raw / standard["hypotheses"]), references, strict=True):
        assert line[:-1] == " ".join(reference.split())[:-1]


def test_a_report_opens_with_its_verdicts_and_its_setup(raw):
    results = json.loads((raw / "results.json").read_text())
    setup, verdict = results["setup"], results["systems"][1]["verdict"]
    assert setup["pairs"] == {"train": 102, "dev": 6, "test": 12}
    assert (setup["aligner"], setup["seeds"], setup["retrained"]) == ("hmm", [1, 2, 3], [])
    assert setup["tokenizers"]["source"] == "moses:en"
    assert "at the widest distortion limit, 16," in verdict
    for name in "report.html", "results.md":
        text = (raw / name).read_text()
        parts = verdict, "102 for training", "Standard scores", "Automatic FRS", "judge by BLEU"
        assert sorted(parts, key=text.index) == list(parts)
        assert "The ceiling" not in text
    assert str(Comparison.load(raw)).endswith(verdict)


def test_a_tokenised_corpus_has_standard_scores_only_with_raw_references(compared, tmp_path):
    assert {each["standard"] for each in Comparison.load(compared).systems} == {None}
    assert "has no raw references" in (compared / "report.html").read_text()
    for split, (side, line) in product(
        ("train", "dev", "test"), [("en", "yes , tea ."), ("de", "Ja , Tee .")]
    ):
        write_lines(tmp_path / f"en-de/{split}.{side}", [line] * 3)
    write_lines(tmp_path / "en-de/test.raw.de", ["Ja, Tee."] * 3)
    config = {"corpus": str(tmp_path / "en-de"), "reorderers": [], "seeds": [1], "phrasal": QUICK}
    (baseline,) = compare(config | {"ceiling": False}, tmp_path / "out").systems
    assert next(read_lines(tmp_path / "out" / baseline["standard"]["hypotheses"])) == "Ja, Tee."


@pytest.mark.parametrize(
    ("main", "widest", "said"),
    [
        (
            (0.1, 0.9),
            (0.2, 0.4),
            "helps: +0.90 BLEU (95% interval +0.10 to +0.90), and at the widest"
            " distortion limit, 16, the gain survives: +0.40 (+0.20 to +0.40).",
        ),
        ((0.1, 0.9), (0, 0.4), "no clear gain is left"),
        ((0.1, 0.9), (-0.4, -0.2), "the gain turns into a loss"),
        ((0, 0.9), (0.2, 0.4), "has no clear effect: +0.90"),
        ((-0.9, -0.1), (-0.4, -0.2), "does harm: -0.10"),
    ],
)
def test_a_verdict_follows_the_intervals(raw, main, widest, said):
    results = Comparison.load(raw).results
    standard = results["systems"][1]["standard"]
    for figures, interval in (standard, main), (standard["at_widest_limit"], widest):
        figures["bootstrap"] |= {"gain": interval[1], "gain_interval": interval}
    assert said in judged(results)["systems"][1]["verdict"]


def test_dev_curves_show_what_has_not_converged_and_what_learns_faster(saved):
    results = Comparison.load(saved / "comparison-v2").results
    curves = [[5, 9, 8], [5, 7, 7]], [[6, 8, 9], [4, 5, 6]]
    for system, by_seed in zip(results["systems"], curves, strict=True):
        for seed, scores in zip(system["seeds"], by_seed, strict=True):
            curve = list(zip((1000, 2000, 3000), scores, strict=True))
            seed |= {"updates": 3000, "converged": scores != [4, 5, 6], "dev_curve": curve}
    comparison = Comparison(judged(results))
    reached = [[seed["updates_to_baseline"] for seed in s["seeds"]] for s in comparison.systems]
    assert reached == [[2000, 2000], [3000, None]]
    assert "3,000 / never" in str(comparison)
    assert "of oracle (seed 2) had not converged" in str(comparison)
    assert comparison.systems[1]["verdict"].endswith("but not every model converged.")
    assert "Updates" in charts(results)["Dev BLEU in training: phrasal"]


def test_a_frame_has_a_row_for_each_system(raw):
    pytest.importorskip("pandas")
    comparison = Comparison.load(raw)
    frame, system = comparison.frame().set_index("reorderer"), comparison.systems[1]
    assert list(frame.index) == ["none", "VerbLast"]
    assert frame.loc["VerbLast", "standard_bleu"] == system["standard"]["mean"]["bleu"]
    assert frame.loc["VerbLast", "gain_low"] == system["bootstrap"]["gain_interval"][0]
    assert frame["human_frs"].isna().all()


def test_an_encoder_informs_every_systems_links_and_reads_their_text_once(
    smallest_encoder, encoded, monkeypatch, tmp_path
):
    monkeypatch.setitem(from_files._ONE_QUESTION, "phrasal", QUICK)
    monkeypatch.setitem(from_files._ONE_QUESTION, "seeds", [1])
    text, cache = Bitext(*zip(*PAIRS[::3], strict=True)), tmp_path / "out/comparison-cache"
    compare_files([VerbLast()], text, tmp_path / "out")
    found = compare_files([VerbLast()], text, tmp_path / "out", align_encoder=smallest_encoder)
    assert found.results["setup"]["align_encoder"] == smallest_encoder
    assert len(list(cache.glob("phrase-links-*"))) == 4  # The baseline's too were made again.
    assert encoded and len(encoded) == len(set(encoded))


def test_a_learner_and_the_phrasal_systems_share_one_reading(
    smallest_encoder, synthetic, monkeypatch, tmp_path
):
    read, states = [], EncoderReading.states

    def noting(self, sentences, **how):
        read.append(self.file)
        return states(self, sentences, **how)

    monkeypatch.setattr(EncoderReading, "states", noting)
    config = {
        "corpus": {"folder": str(synthetic), "languages": "en-ja", "training_pairs": 40},
        "reorderers": [{"name": "pointer", "max_updates": 1}],
        "align_encoder": smallest_encoder,
        "ceiling": False,
        "seeds": [1],
        "phrasal": QUICK,
    }
    compare(config, tmp_path / "out")
    assert len(read) >= 4 and len(set(read)) == 1


def test_a_frozen_encoder_reads_its_training_text_once_and_gives_the_models_orders(
    smallest_encoder, synthetic, encoded, tmp_path
):
    settings = {"pretrained": {"name": smallest_encoder, "layers": 1}}
    config = {
        "corpus": {"folder": str(synthetic), "languages": "en-ja", "training_pairs": 40},
        "reorderers": [{"name": "pointer", "max_updates": 60, "config": str(tmp_path / "c.yaml")}],
        "ceiling": False,
        "translators": ["none"],
    }
    (tmp_path / "c.yaml").write_text(json.dumps(settings))
    assert compare(config, tmp_path / "out").systems[1]["sentences_a_second"] > 0
    readings, cache = Counter(encoded), tmp_path / "out/comparison-cache"
    (model,), (text,) = cache.glob("pointer-*"), cache.glob("splits-*")
    train, test = (list(read_lines(next(text.glob(f"{s}.en*")))) for s in ("train", "test"))
    loaded = load_reorderer(model)
    (encoder,) = loaded.encoders.values()
    pieces = [encoder.splitter.split(line.split()).tobytes() for line in {*train} - {*test}]
    assert {readings[each] for each in pieces} == {1}
    orders = [each.order for each in reorder(loaded, train)]
    assert orders in [list(read_orders(file)) for file in cache.glob("orders-*/train")]
    assert any(order != sorted(order) for order in orders)

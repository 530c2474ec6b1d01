"""Check each path that a GPU takes, on synthetic text, and print one table for a report.

    python benchmarks/gpu_check.py

It needs no network and no corpus. Without a GPU it runs the same steps on the CPU, at a smaller
size. The exit status is 1 if a check fails.
"""

import json
import logging
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import torch

import reorder_plugin as rp
from reorder_plugin.corpora.synthetic import write_synthetic_corpus
from reorder_plugin.methods.pointer.inference import TorchRunner
from reorder_plugin.methods.pointer.int8 import Int8Runner, runs_in_int8
from reorder_plugin.methods.pointer.loop import mixes_precision
from reorder_plugin.methods.pointer.search import best_orders
from reorder_plugin.methods.pointer.settings import BTG

ON_GPU = torch.cuda.is_available()
DEVICE, PAIRS, WIDTH = ("cuda", 4000, 64) if ON_GPU else ("cpu", 800, 24)
EPOCHS, HELD_OUT, SCRIPT_UPDATES = 5, 200 if ON_GPU else 60, 30 if ON_GPU else 2
SCORE_TOLERANCE, LEARNED = 2.0, 85.0  # In the mean of FRS and τ.
NEAR_TIE, FEW = 0.25, 0.02  # In logits, and as a share of the sentences.
SCRIPTS = Path(__file__).resolve().parents[1] / "train"


@dataclass
class Outcome:
    passed: bool | None
    """None if the check cannot run here."""
    detail: str
    sentences: int = 0


class Interruption(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage().startswith("epoch 2"):
            raise InterruptedError


class Checks:
    def __init__(self, folder: Path) -> None:
        self.folder, self.corpus = folder, folder / "synthetic-en-ja"
        write_synthetic_corpus(self.corpus, PAIRS, HELD_OUT)
        self.train, self.dev = (
            rp.Bitext(self.corpus / f"{split}.en", self.corpus / f"{split}.ja")
            for split in ("train", "dev")
        )
        self.on_cpu = float("inf")

    def config(self, **more: Any) -> Path:
        sizes = dict.fromkeys(["word_size", "encoder_size", "pair_size", "decoder_size"], WIDTH)
        training = {"epochs": EPOCHS, "alignments": 1, "learning_rate": 0.01, "patience": EPOCHS}
        values = {"network": sizes | {"dropout": 0.1}, "training": training, **more}
        (file := self.folder / "config.yaml").write_text(json.dumps(values), encoding="utf-8")
        return file

    def trained(self, name: str, device: str, **more: Any) -> Any:
        config = self.config(**more)
        return rp.train_pointer(
            self.train, self.folder / name, dev=self.dev, config=config, device=device
        )

    def cpu_training(self) -> Outcome:
        self.on_cpu = best_score(self.trained("cpu", "cpu"))
        return Outcome(self.on_cpu > LEARNED, f"dev score {self.on_cpu:.1f}", PAIRS * EPOCHS)

    def device_training(self) -> Outcome:
        return self.as_good(self.trained("device", DEVICE), PAIRS * EPOCHS)

    def resuming(self, first: str, second: str) -> Outcome:
        logger, interruption = logging.getLogger("reorder_plugin"), Interruption()
        logger.setLevel(logging.INFO)
        logger.addHandler(interruption)
        try:
            with suppress(InterruptedError):
                self.trained(f"{first}-{second}", first)
                return Outcome(False, "it was not interrupted")
        finally:
            logger.removeHandler(interruption)
        return self.as_good(self.trained(f"{first}-{second}", second), PAIRS * EPOCHS)

    def as_good(self, model: Any, sentences: int) -> Outcome:
        score, epochs = best_score(model), [check["epoch"] for check in model.history]
        passed = score > self.on_cpu - SCORE_TOLERANCE and epochs == list(range(1, EPOCHS + 1))
        return Outcome(passed, f"dev score {score:.1f}", sentences)

    def same_orders(self) -> Outcome:
        model: Any = rp.load_reorderer(self.folder / "cpu")
        if not runs_in_int8(model.settings):
            return Outcome(None, "this CPU has no int8 kernels")
        parts = model.settings, model.vocabulary, model.weights[0]
        sentences, runner = [pair.source for pair in self.train], TorchRunner(*parts, None, DEVICE)
        rows = zip(
            sentences, runner.orders(sentences), Int8Runner(*parts).orders(sentences), strict=True
        )
        differing = [(sentence, other) for sentence, order, other in rows if order != other]
        gaps = [gap(runner, sentence, other) for sentence, other in differing]
        detail = f"{len(gaps)} of {len(sentences)} differ, by {max(gaps, default=0):.3f} at most"
        passed = max(gaps, default=0) < NEAR_TIE and len(gaps) <= FEW * len(sentences)
        return Outcome(passed, detail, 2 * len(sentences))

    def encoder(self, fine_tune: bool) -> Outcome:
        if not find_spec("transformers"):
            return Outcome(None, "transformers is not installed")
        pretrained = {"name": str(self.tiny_encoder()), "fine_tune": fine_tune}
        model = self.trained(name := f"encoder-{fine_tune}", DEVICE, pretrained=pretrained)
        sentences = [pair.source for pair in self.dev]
        if rp.load_reorderer(self.folder / name, DEVICE).orders(sentences) != model.orders(
            sentences
        ):
            return Outcome(False, "the saved model gives other orders")
        return self.as_good(model, PAIRS * EPOCHS)

    def tiny_encoder(self) -> Path:
        """Built like a pretrained one, but with random weights."""
        from transformers import BertConfig, BertModel, BertTokenizerFast

        words = sorted({word for pair in self.train for word in pair.source.tokens})
        pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *words]
        (folder := self.folder / "encoder").mkdir(exist_ok=True)
        (folder / "vocab.txt").write_text("\n".join(pieces), encoding="utf-8")
        BertTokenizerFast.from_pretrained(folder).save_pretrained(folder)
        sizes = {"hidden_size": 16, "num_attention_heads": 2, "intermediate_size": 16}
        torch.manual_seed(1)
        BertModel(BertConfig(vocab_size=len(pieces), num_hidden_layers=1, **sizes)).save_pretrained(
            folder
        )
        return folder

    def script(self, name: str, recipe: str = "") -> Outcome:
        if not find_spec("fairseq"):
            return Outcome(None, "fairseq is not installed")
        out, pointer = self.folder / f"{name}-{recipe}", name == "pointer.sh"
        arguments = [self.corpus, "en", "ja", *([] if pointer else [self.folder / "cpu"]), out]
        environment = os.environ | {"CONFIG": str(self.config()), "RECIPE": recipe, "PIECES": "150"}
        environment["PATH"] = os.pathsep.join(
            [str(Path(sys.executable).parent), os.environ["PATH"]]
        )
        command = ["bash", SCRIPTS / name, *arguments, f"optimization.max_update={SCRIPT_UPDATES}"]
        ran = subprocess.run(
            command, env=environment | {"BEAM": "1"}, capture_output=True, text=True
        )
        if ran.returncode:
            print(ran.stderr[-3000:], file=sys.stderr)
            return Outcome(False, f"status {ran.returncode}")
        if pointer:
            return Outcome(
                bool(rp.load_reorderer(out).orders([next(iter(self.dev)).source])), "saved a model"
            )
        lines = (out / "test.translated").read_text(encoding="utf-8").count("\n")
        return Outcome(lines == HELD_OUT, f"translated {lines} lines")


def best_score(model: Any) -> float:
    return max((check["frs"] + check["tau"]) / 2 for check in model.history)


@torch.inference_mode()
def gap(runner: TorchRunner, sentence: rp.Sentence, order: list[int]) -> float:
    """By how much torch's scores must change for the chart or the decoder to find this order."""
    ((_, encoded),) = runner._encode([sentence], 1)
    given, decoder = torch.tensor([order], device=DEVICE), runner._decoder
    steps = decoder(encoded, given)
    pointing = (steps.amax(dim=2) - steps.gather(2, given[..., None])[..., 0]).max()
    aligned = encoded.aligned[0].sigmoid()
    scores = encoded.precedence[0] * aligned * aligned[:, None]
    best, own = (
        scores[o][:, o].triu().sum() for o in (best_orders(decoder, encoded, BTG)[0], given[0])
    )
    return min(pointing.item(), (best - own).item())


def row(name: str, check: Callable[[], Outcome]) -> tuple[bool | None, str]:
    print(name, file=sys.stderr)
    if ON_GPU:
        torch.cuda.reset_peak_memory_stats()
    start = time.perf_counter()
    try:
        outcome = check()
    except Exception as error:  # The other checks still tell something.
        logging.exception("%s failed", name)
        outcome = Outcome(False, f"{type(error).__name__}: {error}".splitlines()[0][:80])
    seconds, speed, memory = time.perf_counter() - start, "", ""
    if outcome.sentences:
        speed, memory = f"{outcome.sentences / seconds:,.0f}", f"{peak_bytes() / 2**20:,.0f}"
    verdict = {True: "passed", False: "FAILED", None: "skipped"}[outcome.passed]
    cells = name, verdict, outcome.detail.replace("|", "/"), f"{seconds:.0f}", speed, memory
    return outcome.passed, f"| {' | '.join(cells)} |"


def peak_bytes() -> int:
    if ON_GPU:
        return torch.cuda.max_memory_allocated()
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def main() -> None:
    precision = "mixed precision" if mixes_precision(torch.device(DEVICE)) else "fp32"
    with tempfile.TemporaryDirectory() as folder:
        checks = Checks(Path(folder))
        steps: dict[str, Callable[[], Outcome]] = {
            "The reference: training on cpu": checks.cpu_training,
            f"Training on {DEVICE}, in {precision}": checks.device_training,
            f"Begun on {DEVICE}, resumed on the CPU": partial(checks.resuming, DEVICE, "cpu"),
            f"Begun on the CPU, resumed on {DEVICE}": partial(checks.resuming, "cpu", DEVICE),
            f"Orders of torch on {DEVICE}, and of int8": checks.same_orders,
            "A frozen encoder": partial(checks.encoder, fine_tune=False),
            "A fine-tuned encoder": partial(checks.encoder, fine_tune=True),
            "train/pointer.sh": partial(checks.script, "pointer.sh"),
            "train/translation.sh": partial(checks.script, "translation.sh"),
        }
        for recipe in "neural-recipe", "ctc-recipe":
            steps[f"The same with {recipe}"] = partial(checks.script, "translation.sh", recipe)
        rows = [row(name, check) for name, check in steps.items()]
    machine = "No GPU was found, so all of this ran on the CPU, at a smaller size"
    machine = torch.cuda.get_device_name() if ON_GPU else machine
    print(f"{machine}. Python {platform.python_version()}, torch {torch.__version__}.")
    print(
        f"The text is {PAIRS:,} synthetic pairs. Speeds include aligning, preparing and loading.\n"
    )
    memory = "Peak MB on the GPU" if ON_GPU else "Peak MB of the process"
    print(f"| Check | Result | Detail | Seconds | Sentences a second | {memory} |")
    print("|---|---|---|--:|--:|--:|", *(line for _, line in rows), sep="\n")
    sys.exit(any(passed is False for passed, _ in rows))


if __name__ == "__main__":
    main()

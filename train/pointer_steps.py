"""pointer.sh's work: `reorder train pointer` with fairseq's trainer in place of the loop."""

import os
import subprocess
import tempfile
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

import torch
import yaml

from reorder_plugin import Model, ReorderError, reorder
from reorder_plugin.aligning.aligner import Aligner, with_alignments
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.fairseq_ext.error_lines import print_errors_as_lines
from reorder_plugin.fairseq_ext.pointer_task import recipe
from reorder_plugin.methods.pointer import LEARNER
from reorder_plugin.methods.pointer.runs import BEST, Run
from reorder_plugin.methods.training import train_learner
from reorder_plugin.text.training import like_training

_LAUNCH = 'source "$0"; run_trainer recipe "$@"', Path(__file__).with_name("launch.sh")


def train_with_fairseq(args: Namespace, run: Run, device: torch.device) -> None:
    if (kept := run.load(BEST)) and kept[0].finished:  # fairseq forgets that it stopped early.
        return
    course = run.planned(device.type == "cuda", args.processes)
    run.folder.mkdir(parents=True, exist_ok=True)
    (run.folder / "recipe.yaml").write_text(yaml.safe_dump(recipe(run, course)), encoding="utf-8")
    command = ["bash", "-euc", *_LAUNCH, run.examples, run.folder, *args.overrides]
    if status := subprocess.call(command, env=os.environ | {"configs": str(run.folder)}):
        raise ReorderError(
            f"fairseq failed with status {status}", "Run the script again to resume."
        )
    best = torch.load(run.folder / "checkpoint_best.pt", map_location="cpu")
    run.save(BEST, replace(course, finished=True), best["model"])


def print_scores(corpus: CorpusFolder, model: Model) -> None:
    train, test = (like_training(corpus.bitext(s), model.origin.text) for s in ("train", "test"))
    with tempfile.TemporaryDirectory() as folder:
        if test.alignment is None:
            _, test = with_alignments([train, test], Path(folder), "intersect", Aligner())
        pairs = list(test)
    found = reorder(model, (pair.source for pair in pairs))
    print(score_orders((each.order, pair.links) for each, pair in zip(found, pairs, strict=True)))


def main(args: Namespace) -> None:
    corpus = CorpusFolder.find(args.corpus, args.languages)
    train, dev = corpus.bitext("train"), corpus.bitext("dev")
    if not args.own_links:
        train, dev = replace(train, alignment=None), replace(dev, alignment=None)
    learner = replace(
        LEARNER, learn=partial(LEARNER.learn, trainer=partial(train_with_fairseq, args))
    )
    flags = {
        name: getattr(args, name)
        for name in ("config", "folds", "align_encoder", "align_after", "parser")
    }
    print_scores(corpus, train_learner(learner, train, args.model, dev=dev, **flags))


if __name__ == "__main__":
    print_errors_as_lines()
    parser = ArgumentParser(description=__doc__)
    for name in (
        "corpus",
        "languages",
        "model",
        "--config",
        "--align-encoder",
        "--align-after",
        "--parser",
    ):
        parser.add_argument(name)
    parser.add_argument("overrides", nargs="*")
    parser.add_argument("--folds", type=int)
    parser.add_argument("--own-links", action="store_true")
    parser.add_argument("--processes", type=int, default=1)
    main(parser.parse_args())

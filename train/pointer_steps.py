"""What pointer.sh does before and after fairseq's trainer."""

import json
import tempfile
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

import torch
import yaml

from reorder_plugin import load_reorderer, reorder
from reorder_plugin.aligning.aligner import Aligner, with_alignments
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.core.settings import changed
from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.fairseq_ext.error_lines import print_errors_as_lines
from reorder_plugin.methods.pointer.settings import read_pointer_settings
from reorder_plugin.methods.pointer.training import open_work_folder, save_best, unfinished_runs
from reorder_plugin.methods.realigning import first_order
from reorder_plugin.text.record import TextRecord
from reorder_plugin.text.training import like_training, prepared

_TEXT = "text.json"


def prepare(corpus: CorpusFolder, args: Namespace) -> None:
    """Print the work folder, and then the folder of each run, which holds its Hydra config."""
    settings = read_pointer_settings(args.config)
    settings = replace(settings, training=changed(settings.training, folds=args.folds))
    train, dev = corpus.bitext("train"), corpus.bitext("dev")
    if not args.own_links:
        train, dev = replace(train, alignment=None), replace(dev, alignment=None)
    train, (dev,), record = prepared(train, dev)
    train, dev = (replace(each, plain_marks=True) for each in (train, dev))
    aligner = Aligner(after=first_order(train, args.align_after, rounds=1), parser=args.parser)
    print(work := open_work_folder(train, dev, settings, args.model, aligner=aligner))
    (work / _TEXT).write_text(json.dumps(record.entries(work)), encoding="utf-8")
    for run in unfinished_runs(work):
        recipe = run.recipe(torch.cuda.is_available(), args.processes)
        recipe["common"] |= {"log_format": "simple", "log_interval": 100}
        run.folder.mkdir(parents=True, exist_ok=True)
        (run.folder / "recipe.yaml").write_text(yaml.safe_dump(recipe), encoding="utf-8")
        print(run.folder)


def finish(corpus: CorpusFolder, args: Namespace) -> None:
    """Save the model, and score it on test."""
    record = TextRecord.read(args.work, json.loads((args.work / _TEXT).read_bytes()))
    save_best(args.work, args.model)
    record.give_to(model := load_reorderer(args.model), args.model)
    train, test = (like_training(corpus.bitext(split), record) for split in ("train", "test"))
    with tempfile.TemporaryDirectory() as folder:
        if test.alignment is None:
            _, test = with_alignments([train, test], Path(folder), "intersect", Aligner())
        pairs = list(test)
    found = reorder(model, (pair.source for pair in pairs))
    print(score_orders((each.order, pair.links) for each, pair in zip(found, pairs, strict=True)))


if __name__ == "__main__":
    print_errors_as_lines()
    parser = ArgumentParser(description=__doc__)
    for name in "corpus", "languages", "model", "step", "--config", "--align-after", "--parser":
        parser.add_argument(name)
    parser.add_argument("--folds", type=int)
    parser.add_argument("--own-links", action="store_true")
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--work", type=Path)
    args = parser.parse_args()
    step = {"prepare": prepare, "finish": finish}[args.step]
    step(CorpusFolder.find(args.corpus, args.languages), args)

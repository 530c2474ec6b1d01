"""What pointer.sh does before and after fairseq's trainer."""

import math
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from reorder_plugin import reorder
from reorder_plugin.aligning.aligner import with_alignments
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.core.errors import UsageError
from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.fairseq_ext.error_lines import print_errors_as_lines
from reorder_plugin.methods.pointer import work_folder
from reorder_plugin.methods.pointer.presets import read_pointer_settings


def prepare(corpus: CorpusFolder, args: Namespace) -> None:
    """Print the work folder, and then the Hydra overrides."""
    settings = read_pointer_settings(args.config)
    if settings.training.folds > 1:
        raise UsageError("this script trains one network", "Use reorder train pointer for folds.")
    if settings.members > 1:
        print("This script trains one network, and not an ensemble.", file=sys.stderr)
        settings = replace(settings, pretrained=replace(settings.pretrained, ensemble=1))
    splits = corpus.bitext("train"), corpus.bitext("dev")
    work, options = (
        work_folder.open_work_folder(*splits, settings, args.model),
        settings.training,
    )
    batch_size, batches = work_folder.plan_batches(work, options.batch_size)
    updates = options.epochs * math.ceil(batches / args.processes)
    print(work)
    print(
        f"common.seed={options.seed} dataset.batch_size={batch_size}",
        f"optimization.max_update={updates} optimization.lr=[{options.learning_rate}]",
        f"optimizer.weight_decay={options.weight_decay}",
        f"lr_scheduler.warmup_updates={min(options.warmup_updates, updates // 5)}",
    )


def finish(corpus: CorpusFolder, args: Namespace) -> None:
    """Save the model, and score it on test."""
    work_folder.export_best_checkpoint(args.work, args.model)
    test = corpus.bitext("test")
    with tempfile.TemporaryDirectory() as folder:
        if test.alignment is None:
            _, test = with_alignments([corpus.bitext("train"), test], Path(folder), "intersect")
        pairs = list(test)
    found = reorder(args.model, (pair.source for pair in pairs))
    print(score_orders((each.order, pair.links) for each, pair in zip(found, pairs, strict=True)))


if __name__ == "__main__":
    print_errors_as_lines()
    parser = ArgumentParser(description=__doc__)
    for name in "corpus", "languages", "model", "step", "--config":
        parser.add_argument(name)
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--work", type=Path)
    args = parser.parse_args()
    step = {"prepare": prepare, "finish": finish}[args.step]
    step(CorpusFolder.find(args.corpus, args.languages), args)

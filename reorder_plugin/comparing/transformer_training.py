"""Training a Transformer until its dev score stops rising, or for a fixed budget.

fairseq has `--patience` and `--eval-bleu`. But it forgets the first when it resumes, and the second
does nothing for parallel models. So its trainer is run from one check on dev to the next.
"""

import json
import logging
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from reorder_plugin.comparing.fairseq_commands import CHECKPOINT
from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.files.atomic import write_lines

logger = logging.getLogger(__name__)

Curve = list[tuple[int, float]]
"""The number of updates at each check, and the dev BLEU there."""


def train_with_checks(
    work: Path,
    config: TransformerConfig,
    train_to: Callable[[int], None],
    dev_bleu: Callable[[], float],
) -> tuple[Curve, list[Path]]:
    """The curve, and the checkpoints to average. It resumes from what `work` holds.

    `train_to` brings `CHECKPOINT` to so many updates, and `dev_bleu` scores it.
    """
    saved, last = work / "dev-curve.json", work / CHECKPOINT
    curve: Curve = list(map(tuple, json.loads(saved.read_bytes()))) if saved.exists() else []
    budget, done = config.budget, curve[-1][0] if curve else 0

    def file(updates: int) -> Path:
        return last.with_name(f"checkpoint_at_{updates}.pt")

    while done < budget and (config.updates or not has_converged(curve, config.patience)):
        done = min(done + config.check_every, budget)
        if not file(done).exists():  # Asked again, fairseq would make one update too many.
            train_to(done)
            os.replace(shutil.copyfile(last, f"{last}.copy"), file(done))
        curve.append((done, dev_bleu()))
        write_lines(saved, [json.dumps(curve)])
        logger.info("update %d: dev BLEU %.2f", *curve[-1])
        for updates in {updates for updates, _ in curve} - set(_best_checks(curve, config)):
            file(updates).unlink(missing_ok=True)
    return curve, list(map(file, _best_checks(curve, config)))


def has_converged(curve: Curve, patience: int) -> bool:
    """Whether so many checks in a row have not beaten the best before them."""
    scores = [bleu for _, bleu in curve]
    return len(scores) > patience and max(scores[-patience:]) <= max(scores[:-patience])


def _best_checks(curve: Curve, config: TransformerConfig) -> list[int]:
    """A fixed budget ends at a learning rate of zero, so its last checkpoint stands alone."""
    if config.updates:
        return [updates for updates, _ in curve[-1:]]
    ranked = sorted(curve, key=lambda check: check[::-1], reverse=True)
    return [updates for updates, _ in ranked[: config.average]]

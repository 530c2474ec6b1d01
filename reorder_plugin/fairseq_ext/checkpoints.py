"""Loading fairseq's checkpoints: under torch's protection, and after a job was killed."""

import argparse
import collections
import logging
import os
import pickle
import re
import shutil
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import omegaconf
import torch
from fairseq.distributed.utils import _TensorPlaceholder
from fairseq.file_io import PathManager

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File

logger = logging.getLogger(__name__)

# The names that the trainer gives. An average of checkpoints has a name of the user's choice.
_TRAINERS_NAMES = r"checkpoint(\d+|_\d+_\d+|_best|_last|\.best_.+[\d.])"
_PICKLE_START = b"\x80"


def allow_their_classes() -> None:
    if hasattr(torch.serialization, "add_safe_globals"):
        torch.serialization.add_safe_globals([*_containers(), *_numpy_numbers()])


def read_without_weights(file: File) -> dict[str, Any]:
    """A checkpoint whose tensors take no memory."""
    if not PathManager.isfile(str(file)):
        raise DataError("there is no such checkpoint", "Check the path.", file)
    _check_whole(file)
    remedy = "Name a file that fairseq-train wrote."
    with PathManager.open(str(file), "rb") as stream:
        try:
            state = torch.load(stream, map_location="meta")
        except (RuntimeError, pickle.UnpicklingError) as error:
            raise DataError("torch cannot safely load this checkpoint", remedy, file) from error
    if not isinstance(state, dict) or "model" not in state:
        raise DataError("this is not a checkpoint of fairseq", remedy, file)
    return state


def _containers() -> list[Any]:
    """Those of the configuration, and the one in which rank 0 sends a checkpoint to the others."""
    nodes = (f"{kind}Node" for kind in ("Any", "Boolean", "Float", "Integer", "String"))
    classes: list[Any] = [getattr(omegaconf, node) for node in nodes]
    classes += [omegaconf.DictConfig, omegaconf.ListConfig]
    classes += [omegaconf.base.ContainerMetadata, omegaconf.base.Metadata]
    classes += [argparse.Namespace, collections.defaultdict, Any, _TensorPlaceholder]
    return [*classes, dict, list, tuple, int, float, bool, str]


def _numpy_numbers() -> list[Any]:
    """Meters hold these, as with `--eval-bleu`. Arrays of objects stay forbidden."""
    codes = "?" + np.typecodes["AllInteger"] + np.typecodes["Float"]
    allowed: list[Any] = [np.ndarray, np.dtype, *{type(np.dtype(code)) for code in codes}]
    if torch.__version__ >= "2.6":
        # NumPy 2 renamed the module, and a checkpoint may come from either.
        makers: list[Any] = [np.empty(0).__reduce__()[0], np.float64(0).__reduce__()[0]]
        for module in "numpy.core.multiarray", "numpy._core.multiarray":
            allowed += [(maker, f"{module}.{maker.__name__}") for maker in makers]
    return allowed


def load_if_whole(load: Callable[..., Any], path: str, *arguments: Any, **keywords: Any) -> Any:
    _check_whole(path)
    return load(path, *arguments, **keywords)


def resume_from_whole_checkpoints(
    resume: Callable[..., Any], cfg: Any, trainer: Any, **keywords: Any
) -> Any:
    if trainer.should_save_checkpoint_on_current_rank:
        _replace_truncated(cfg, trainer.checkpoint_suffix or "")
    if torch.distributed.is_available() and torch.distributed.is_initialized():
        torch.distributed.barrier()  # The other ranks may read the file themselves.
    return resume(cfg, trainer, **keywords)


def _replace_truncated(cfg: Any, suffix: str) -> None:
    folder = Path(cfg.save_dir)
    last, best = (folder / f"checkpoint_{which}{suffix}.pt" for which in ("last", "best"))
    if not _is_truncated(last) and not _is_truncated(best):
        return
    names = re.compile(_TRAINERS_NAMES + re.escape(f"{suffix}.pt"))
    updates, scores = {}, {}
    for file in sorted(folder.iterdir()):
        if names.fullmatch(file.name) and not _is_truncated(file):
            state = read_without_weights(file)
            updates[file] = state["optimizer_history"][-1]["num_updates"]
            if (score := state["extra_state"].get("val_loss")) is not None:
                sign = 1 if cfg.maximize_best_checkpoint_metric else -1
                scores[file] = sign * score, updates[file]
    for truncated, ranks, which in (last, updates, "newest"), (best, scores, "best"):
        if ranks and _is_truncated(truncated):
            whole = max(ranks, key=ranks.__getitem__)
            message = "%s is truncated; the %s whole checkpoint takes its place: %s, at update %d"
            logger.warning(message, truncated, which, whole.name, updates[whole])
            os.replace(shutil.copyfile(whole, f"{truncated}.tmp"), truncated)


def _check_whole(file: File) -> None:
    if _is_truncated(Path(file)):
        remedy = "Copy it again or name another. To train from the start, remove it."
        raise DataError("this checkpoint is truncated", remedy, file)


def _is_truncated(file: Path) -> bool:
    """A zip file ends with its directory. Before torch 1.6, checkpoints were bare pickles."""
    if not file.is_file() or zipfile.is_zipfile(file):
        return False
    with open(file, "rb") as stream:
        return stream.read(1) != _PICKLE_START

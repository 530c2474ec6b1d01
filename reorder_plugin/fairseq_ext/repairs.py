"""Mending faults of fairseq itself, for every task, so that a baseline gets the same treatment."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np
from fairseq import models
from fairseq.data import data_utils, iterators
from fairseq.models.nat import NATransformerDecoder
from omegaconf import DictConfig, open_dict
from torch import Tensor

from reorder_plugin.fairseq_ext.patching import wrap


def install() -> None:
    wrap(data_utils, "batch_by_size", _keep_the_last_batch)
    wrap(iterators.EpochBatchIterator, "__init__", _without_buffer)
    wrap(models, "build_model", _without_fast_path)
    wrap(models, "build_model", _with_defaults_under_hydra)
    wrap(NATransformerDecoder, "forward_copying_source", _copy_words_not_padding)


def _keep_the_last_batch(
    batch_by_size: Callable[..., Any], indices: Any, *arguments: Any, **keywords: Any
) -> list[Any]:
    """fairseq drops it in silence, unless its size is a multiple of the required one."""
    if not isinstance(indices, np.ndarray):
        indices = np.fromiter(indices, dtype=np.int64)
    batches = list(batch_by_size(indices, *arguments, **keywords)) if len(indices) else []
    rest = indices[sum(map(len, batches)) :]
    return [*batches, rest] if len(rest) else batches


def _without_buffer(
    initialise: Callable[..., None], iterator: Any, *arguments: Any, **keywords: Any
) -> None:
    """The buffer's thread can still be inside torch when Python exits, which aborts the process."""
    initialise(iterator, *arguments, **keywords)
    iterator.buffer_size = 0


def _without_fast_path(build: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """fairseq 0.12.2 calls a private kernel of torch 1.12, which fails with torch 2."""
    model = build(*arguments, **keywords)
    for layer in model.modules():
        if hasattr(layer, "can_use_fastpath"):
            layer.can_use_fastpath = False
    return model


def _with_defaults_under_hydra(
    build: Callable[..., Any], cfg: Any, *arguments: Any, **keywords: Any
) -> Any:
    """omegaconf 2.0 answers None for a missing key, which defeats the defaults of an `--arch`."""
    without_dataclass = models.ARCH_CONFIG_REGISTRY.keys() - models.MODEL_DATACLASS_REGISTRY.keys()
    if isinstance(cfg, DictConfig) and cfg.get("_name") in without_dataclass:
        with open_dict(cfg):
            cfg.base_layers = cfg.get("base_layers") or 0  # The trainer reads this one.
        cfg = Namespace(**{str(key): each for key, each in cfg.items() if each is not None})
    return build(cfg, *arguments, **keywords)


def _copy_words_not_padding(
    copy: Callable[..., Tensor], decoder: Any, embedded: Tensor, is_word: Tensor, targets: Tensor
) -> Tensor:
    """`--src-embedding-copy` takes the words to come first, but fairseq pads on the left."""
    words_first = is_word.byte().argsort(dim=1, descending=True, stable=True)
    return copy(decoder, embedded.take_along_dim(words_first[..., None], 1), is_word, targets)

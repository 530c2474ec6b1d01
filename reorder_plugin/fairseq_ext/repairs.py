"""Mending faults of fairseq itself. `patches.py` says which fault each function mends."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import numpy as np
import torch
from fairseq import models
from fairseq.optim.amp_optimizer import AMPOptimizer
from omegaconf import DictConfig, open_dict
from torch import Tensor
from torch.overrides import TorchFunctionMode


def keep_the_last_batch(
    batch_by_size: Callable[..., Any], indices: Any, *arguments: Any, **keywords: Any
) -> list[Any]:
    if not isinstance(indices, np.ndarray):
        indices = np.fromiter(indices, dtype=np.int64)
    batches = list(batch_by_size(indices, *arguments, **keywords)) if len(indices) else []
    rest = indices[sum(map(len, batches)) :]
    return [*batches, rest] if len(rest) else batches


def without_buffer(
    initialise: Callable[..., None], iterator: Any, *arguments: Any, **keywords: Any
) -> None:
    initialise(iterator, *arguments, **keywords)
    iterator.buffer_size = 0


def without_fast_path(build: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    model = build(*arguments, **keywords)
    for layer in model.modules():
        if hasattr(layer, "can_use_fastpath"):
            layer.can_use_fastpath = False
    return model


def with_defaults_under_hydra(
    build: Callable[..., Any], cfg: Any, *arguments: Any, **keywords: Any
) -> Any:
    without_dataclass = models.ARCH_CONFIG_REGISTRY.keys() - models.MODEL_DATACLASS_REGISTRY.keys()
    if isinstance(cfg, DictConfig) and cfg.get("_name") in without_dataclass:
        with open_dict(cfg):
            cfg.base_layers = cfg.get("base_layers") or 0  # The trainer reads this one.
        cfg = Namespace(**{str(key): each for key, each in cfg.items() if each is not None})
    return build(cfg, *arguments, **keywords)


def copy_words_not_padding(
    copy: Callable[..., Tensor], decoder: Any, embedded: Tensor, is_word: Tensor, targets: Tensor
) -> Tensor:
    words_first = is_word.byte().argsort(dim=1, descending=True, stable=True)
    return copy(decoder, embedded.take_along_dim(words_first[..., None], 1), is_word, targets)


def with_mixed_precision(
    step: Callable[..., Any],
    task: Any,
    sample: Any,
    model: Any,
    criterion: Any,
    optimizer: Any,
    *arguments: Any,
    **keywords: Any,
) -> Any:
    if isinstance(optimizer, AMPOptimizer):
        criterion = torch.autocast("cuda")(criterion)  # The backward pass stays outside.
    return step(task, sample, model, criterion, optimizer, *arguments, **keywords)


def refine_on_any_device(
    generate: Callable[..., Any], generator: Any, ensemble: Any, sample: Any, *rest: Any, **how: Any
) -> Any:
    with nullcontext() if sample["net_input"]["src_tokens"].is_cpu else _ReadingBack():
        return generate(generator, ensemble, sample, *rest, **how)


class _ReadingBack(TorchFunctionMode):
    """Brings a tensor to the host in the two places where torch would refuse it otherwise."""

    def __torch_function__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        if func is Tensor.__array__:
            args = args[0].cpu(), *args[1:]
        elif func is Tensor.__getitem__ and args[0].is_cpu and isinstance(args[1], Tensor):
            args = args[0], args[1].cpu()
        return func(*args, **kwargs or {})

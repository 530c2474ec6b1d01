"""Letting torch 2.6 and later load fairseq's checkpoints, with its protection left on."""

import argparse
import collections
import typing

import omegaconf
import torch


def allow_checkpoint_classes() -> None:
    """Allow the plain containers in which fairseq stores its configuration."""
    if not hasattr(torch.serialization, "add_safe_globals"):
        return
    classes: list[typing.Any] = [argparse.Namespace, collections.defaultdict, typing.Any]
    classes += [dict, list, int, float, bool, str]
    classes += [omegaconf.DictConfig, omegaconf.ListConfig]
    classes += [omegaconf.base.ContainerMetadata, omegaconf.base.Metadata]
    classes += [omegaconf.AnyNode, omegaconf.BooleanNode, omegaconf.FloatNode]
    classes += [omegaconf.IntegerNode, omegaconf.StringNode]
    torch.serialization.add_safe_globals(classes)

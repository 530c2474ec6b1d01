"""`--init`: starting from a trained network, with the words of a new corpus added."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from reorder_plugin.core.errors import UsageError
from reorder_plugin.methods.pointer import saved_model
from reorder_plugin.methods.pointer.reorderer import PointerReorderer
from reorder_plugin.methods.pointer.settings import PointerSettings

START = "start.safetensors"


def checked_start(init: object) -> PointerReorderer:
    if not isinstance(init, PointerReorderer):
        remedy = "Name the folder of one. To learn from another reorderer, use distill."
        raise UsageError("--init needs a pointer network", remedy)
    return init


def settings_from(start: PointerReorderer, asked: PointerSettings) -> PointerSettings:
    """The sizes and the encoder are the first model's. How it is trained is as asked."""
    own, dropouts = start.settings, ("dropout", "word_dropout")
    if asked.pretrained.name not in ("", own.pretrained.name):
        cause = f"the model of --init does not have the encoder {asked.pretrained.name}"
        raise UsageError(cause, "Leave out --init, or the encoder in --config.")
    network = replace(own.network, **{name: getattr(asked.network, name) for name in dropouts})
    pretrained = asked.pretrained if asked.pretrained.name else own.pretrained
    pretrained = replace(pretrained, name=own.pretrained.name, layers=own.pretrained.layers)
    return replace(asked, network=network, pretrained=pretrained)


def write_start(start: PointerReorderer, examples: Path, members: int) -> None:
    """A new word starts as the unknown one, so the network starts with the orders that it had."""
    numbers = start.vocabulary.numbers_of(saved_model.read_vocabulary(examples))
    own = saved_model.members_of(start.weights[0], start.settings.members)
    grown = [dict(own[member % len(own)]) for member in range(members)]
    for weights in grown:
        for table, rows in enumerate(numbers):
            name = f"encoder.embeddings.{table}.weight"
            weights[name] = np.ascontiguousarray(weights[name][rows])
    saved_model.write_weights(examples / START, saved_model.joined_members(grown))

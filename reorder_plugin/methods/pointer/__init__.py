"""The pointer-network reorderer. A saved model runs without fairseq, which only trains it."""

from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.methods.entries import DEVICE, PARSER, Flag, Learner, Trainer
from reorder_plugin.methods.pointer.settings import PRESETS, read_pointer_settings


def _trainer() -> Trainer:
    from reorder_plugin.methods.pointer.training import train_pointer

    return train_pointer


def _load(folder: File, device: str | None) -> Reorderer:
    from reorder_plugin.methods.pointer.reorderer import PointerReorderer

    return PointerReorderer.load(folder, device)


LEARNER = Learner(
    "pointer",
    "Train a pointer network. Run the same command again to resume.",
    _trainer,
    _load,
    flags=(
        DEVICE,
        PARSER,
        Flag("folds", int, "K", "Train K networks, so that none orders a sentence it saw."),
    ),
    presets=tuple(PRESETS),
    read_settings=read_pointer_settings,
)

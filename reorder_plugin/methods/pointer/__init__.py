"""The pointer-network reorderer."""

from typing import Any

from reorder_plugin.applying.model import Model
from reorder_plugin.files.lines import File
from reorder_plugin.methods.entries import DEVICE, PARSER, Flag, Learner, Lesson
from reorder_plugin.methods.pointer.settings import PRESETS, read_pointer_settings


def _learn(lesson: Lesson, **flags: Any) -> Model:
    from reorder_plugin.methods.pointer.training import learn_pointer

    return learn_pointer(lesson, **flags)


def _load(folder: File, device: str | None) -> Model:
    from reorder_plugin.methods.pointer.reorderer import PointerReorderer

    return PointerReorderer.load(folder, device)


LEARNER = Learner(
    "pointer",
    "Train a pointer network. Run the same command again to resume.",
    _learn,
    _load,
    flags=(
        DEVICE,
        PARSER,
        Flag("folds", int, "K", "Train K networks, so that none orders a sentence it saw."),
        Flag("init", str, "MODEL", "Start from this pointer network.", is_reorderer=True),
        Flag("seed", int, "N", "On a CPU, the same seed gives the same weights."),
        Flag("max_updates", int, "N", "The budget of each network, however many passes it takes."),
        Flag("finish", bool, "", "Train no more: save the best that an interrupted run reached."),
    ),
    presets=tuple(PRESETS),
    read_settings=read_pointer_settings,
)

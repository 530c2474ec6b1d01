"""The training of one network: its budget, and what it keeps to resume from."""

import json
import logging
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path

import safetensors.torch
from torch import Tensor

from reorder_plugin.files.atomic import write_bytes
from reorder_plugin.methods.pointer.examples import Examples
from reorder_plugin.methods.pointer.settings import NO_FOLD, PointerSettings
from reorder_plugin.methods.pointer.trainee import dealt

logger = logging.getLogger(__name__)

EXAMPLES, BEST, LAST = "examples", "best", "last"
_SMALLEST_BATCH, _ENOUGH_BATCHES = 16, 200
_UPDATES_A_CHECK, _UPDATES_ON_A_CPU = 1000, 6000


@dataclass
class Course:
    """A run's plan, which holds on any device that it moves to, and how far it has come."""

    batch_size: int
    padded: bool
    epoch_updates: int
    updates: int
    history: list[dict[str, float]] = field(default_factory=list)
    finished: bool = False

    @property
    def interval(self) -> int:
        """Between the checks on dev that a long epoch gets, or else 0."""
        return _UPDATES_A_CHECK if self.epoch_updates > 2 * _UPDATES_A_CHECK else 0


@dataclass(frozen=True)
class Run:
    """A model has one for each fold and each member of an ensemble."""

    work: Path
    settings: PointerSettings
    held_out: int
    member: int

    @property
    def folder(self) -> Path:
        folder = self.work if self.held_out == NO_FOLD else self.work / f"fold-{self.held_out}"
        return folder / f"member-{self.member}" if self.member else folder

    @property
    def examples(self) -> Path:
        return self.work / EXAMPLES

    @property
    def seed(self) -> int:
        return self.settings.training.seed + self.member

    def planned(self, on_gpu: bool, workers: int = 1) -> Course:
        options, examples = self.settings.training, Examples(self.examples / "train")
        count = len(examples.outside(self.held_out))
        # A small corpus learns more from small batches.
        size = min(options.batch_size, max(_SMALLEST_BATCH, count // _ENOUGH_BATCHES))
        epoch = math.ceil(len(dealt(examples, self.held_out, size, on_gpu, 0, 0)) / workers)
        updates = options.epochs * epoch
        limit = options.max_updates or (updates if on_gpu else _UPDATES_ON_A_CPU)
        return Course(size, on_gpu, epoch, min(updates, limit))

    def warmup(self, updates: int) -> int:
        return min(self.settings.training.warmup_updates, updates // 5)

    def save(self, name: str, course: Course, tensors: dict[str, Tensor]) -> None:
        on_host = {key: each.detach().cpu().contiguous() for key, each in tensors.items()}
        content = safetensors.torch.save(on_host, {"course": json.dumps(asdict(course))})
        write_bytes(self.folder / f"{name}.safetensors", content)

    def load(self, *names: str) -> tuple[Course, dict[str, Tensor]] | None:
        """The first of these checkpoints that is there, and whole."""
        for file in filter(Path.exists, (self.folder / f"{name}.safetensors" for name in names)):
            try:
                with safetensors.safe_open(file, "pt") as opened:
                    course = Course(**json.loads(opened.metadata()["course"]))
                return course, safetensors.torch.load(file.read_bytes())
            except safetensors.SafetensorError:
                logger.warning("%s is damaged, and is passed over", file)
        return None

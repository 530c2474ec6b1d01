"""Training one network on one device. Between two checks on dev, the host never waits for it."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from typing import Any

import torch
from torch import Tensor

from reorder_plugin.core.overlap import overlapped
from reorder_plugin.core.progress import progress_bar
from reorder_plugin.methods.pointer.examples import Examples
from reorder_plugin.methods.pointer.runs import BEST, LAST, Course, Run
from reorder_plugin.methods.pointer.saved_model import under
from reorder_plugin.methods.pointer.settings import NO_FOLD
from reorder_plugin.methods.pointer.trainee import (
    MAX_GRADIENT_NORM,
    SAMPLE_SIZE,
    Batch,
    Trainee,
    adam,
    dealt,
    order_totals,
    words_in,
)

logger = logging.getLogger(__name__)

_BATCHES_AHEAD, _TENSOR_CORES = 4, (7, 0)
_CHECK = (
    "epoch {epoch}, update {update} of {0}: dev loss {dev_loss:.3f}  FRS {frs:.2f}  tau {tau:.2f}"
    "  (unchanged order: {1:.2f} and {2:.2f})"
)


def train_run(run: Run, device: torch.device) -> None:
    """Go on from the run's last checkpoint. A loss that is no number is a `FloatingPointError`."""
    on_gpu = device.type == "cuda"
    course, state = run.load(LAST, BEST) or (run.planned(on_gpu), {})
    if not course.finished:
        with torch.random.fork_rng([device] * on_gpu):  # The caller's random numbers stay its own.
            Loop(run, course, device, state).train()


def mixes_precision(device: torch.device) -> bool:
    """A CPU keeps to fp32, in which a seed gives the same weights whatever its instructions."""
    return device.type == "cuda" and torch.cuda.get_device_capability(device) >= _TENSOR_CORES


class Loop:
    def __init__(
        self, run: Run, course: Course, device: torch.device, state: dict[str, Tensor]
    ) -> None:
        self._run, self._course, self._device = run, course, device
        self._options, self._trainee = run.settings.training, Trainee(run.examples, run.seed)
        self._train, self._dev = (Examples(run.examples / name) for name in ("train", "valid"))
        weights = self._trainee.to(device).parameters()
        self._optimizer = adam(weights, self._options.learning_rate, self._options.weight_decay)
        self._scaler = torch.amp.GradScaler("cuda", 128.0, enabled=mixes_precision(device))
        if state:
            self._restore(state)

    def train(self) -> None:
        course, history = self._course, self._course.history
        unchanged = _unchanged_scores(self._dev)
        update = int(history[-1]["update"]) if history else 0
        with progress_bar("training", course.updates) as advance:
            advance(update)
            while not course.finished:
                epoch, stretch = self._stretch(update)
                loss = self._learn(stretch, update, advance)
                update += len(stretch)
                history.append({"epoch": epoch, "update": update, "loss": loss, **self._check()})
                if not math.isfinite(history[-1]["dev_loss"]):
                    raise FloatingPointError
                self._save()
                logger.info(_CHECK.format(course.updates, *unchanged, **history[-1]))
        if max(map(_merit, history)) < sum(unchanged) - 1e-6:  # Equal sums may round apart.
            logger.warning("on dev the network does worse than the unchanged order")

    def step(self, batch: Batch, update: int) -> Tensor:
        """The rate rises, and then falls linearly to zero."""
        total, optimizer = self._course.updates, self._optimizer
        warmup = self._run.warmup(total)
        share = update / warmup if update < warmup else (total - update) / (total - warmup)
        optimizer.param_groups[0]["lr"] = self._options.learning_rate * share
        with self._precision():
            loss, _ = self._trainee(**batch)
        self._scaler.scale(loss / SAMPLE_SIZE).backward()
        self._scaler.unscale_(optimizer)
        weights = optimizer.param_groups[0]["params"]
        torch.nn.utils.clip_grad_norm_(weights, MAX_GRADIENT_NORM, foreach=True)
        self._scaler.step(optimizer)
        self._scaler.update()
        optimizer.zero_grad()
        return loss.detach()

    def _stretch(self, update: int) -> tuple[int, list[Any]]:
        """The epoch, and the batches up to the next check."""
        course, run = self._course, self._run
        epoch, start = divmod(update, course.epoch_updates)
        size, padded = course.batch_size, course.padded
        count = course.updates - update
        if course.interval:
            count = min(count, course.interval - update % course.interval)
        batches = dealt(self._train, run.held_out, size, padded, run.seed, epoch + 1)
        return epoch + 1, batches[start : start + count]

    def _learn(self, stretch: list[Any], first: int, advance: Callable[[int], None]) -> float:
        # Seeded here, a resumed run draws the same numbers. In each step it would be costly, since
        # cuDNN then sets up its dropout anew.
        torch.manual_seed(self._run.seed << 32 | first)
        self._trainee.train()
        total, words = torch.zeros((), device=self._device), 0
        with closing(self.batches(self._train, stretch)) as batches:
            for update, batch in enumerate(batches, first):
                total += self.step(batch, update)
                words += words_in(batch)
                advance(1)
        return total.item() / words

    @torch.no_grad()
    def _check(self) -> dict[str, float]:
        course, trainee, totals = self._course, self._trainee.eval(), Counter[str]()
        every = dealt(self._dev, NO_FOLD, course.batch_size, course.padded, 0, 0)
        with closing(self.batches(self._dev, every)) as batches, self._precision():
            for batch in batches:
                loss, encoded = trainee(**batch)
                totals.update({"loss": loss.item(), "words": words_in(batch)})
                totals.update(trainee.order_totals(encoded, batch["spans"]))
        scores = {name: totals[name] / max(totals["scored"], 1) for name in ("frs", "tau")}
        return {"dev_loss": totals["loss"] / totals["words"], **scores}

    def batches(self, examples: Examples, indices: Iterable[Any]) -> Generator[Batch, None, None]:
        """Prepared ahead by a thread, which needs no copy of the data and ends with them."""
        device = self._device

        def prepare(chosen: Iterable[int]) -> Batch:
            batch = self._trainee.batch_of([examples[i] for i in chosen], self._course.padded)
            if device.type != "cuda":
                return batch
            with torch.cuda.device(device):
                return _mapped(batch, Tensor.pin_memory)

        with closing(overlapped(prepare, indices, _BATCHES_AHEAD)) as prepared:
            for batch in prepared:
                yield _mapped(batch, lambda each: each.to(device, non_blocking=True))

    def _precision(self) -> torch.autocast:
        """fp16, since that is what cuDNN's LSTM is fast in."""
        return torch.autocast("cuda", torch.float16, enabled=self._scaler.is_enabled())

    def _save(self) -> None:
        course, merits = self._course, list(map(_merit, self._course.history))
        without_gain = len(merits) - 1 - merits.index(max(merits))
        is_spent = course.history[-1]["update"] == course.updates
        course.finished = is_spent or without_gain >= self._options.patience
        state = dict(self._trainee.state_dict())
        for number, moments in self._optimizer.state_dict()["state"].items():
            state |= {f"optimizer.{number}.{name}": each for name, each in moments.items()}
        for name in (BEST, LAST) if merits[-1] == max(merits) else (LAST,):
            self._run.save(name, course, state)

    def _restore(self, state: dict[str, Tensor]) -> None:
        self._trainee.load_state_dict({name: state[name] for name in self._trainee.state_dict()})
        stored = self._optimizer.state_dict()
        numbers = stored["param_groups"][0]["params"]
        stored["state"] = {n: found for n in numbers if (found := under(f"optimizer.{n}.", state))}
        self._optimizer.load_state_dict(stored)


def _merit(check: dict[str, float]) -> float:
    return check["frs"] + check["tau"]


def _unchanged_scores(dev: Examples) -> list[float]:
    spans = (dev[index]["spans"].tolist() for index in range(len(dev)))
    totals = order_totals(map(range, dev.lengths), spans)
    return [totals[name] / max(totals["scored"], 1) for name in ("frs", "tau")]


def _mapped(batch: Batch, change: Callable[[Tensor], Tensor]) -> Batch:
    return {name: change(x) if isinstance(x, Tensor) else x for name, x in batch.items()}

"""The section `transformer` of a comparison. en-ja-transformer.yaml explains each key."""

import shlex
from argparse import ArgumentError, ArgumentParser
from dataclasses import dataclass

from reorder_plugin.core.settings import check_range, suggestion

AUTOREGRESSIVE, NAT, CTC = _MODELS = "autoregressive", "nat", "ctc"
_MODES = ("text", "positions", "both")


@dataclass(frozen=True)
class TransformerConfig:
    model: str = AUTOREGRESSIVE
    modes: tuple[str, ...] = ("text",)
    ceiling_modes: tuple[str, ...] = _MODES
    updates: int = 0
    """A fixed budget. With 0, training goes on until dev BLEU stops rising."""
    max_updates: int = 100_000
    check_every: int = 1000
    patience: int = 4
    average: int = 5
    max_tokens: int = 1000
    layers: int = 4
    decoder_layers: int = 0
    """By default, as many as `layers`."""
    width: int = 128
    feed_forward: int = 256
    heads: int = 4
    dropout: float = 0.1
    learning_rate: float = 3e-3
    pieces: int = 0
    train_flags: str = ""
    generate_flags: str = ""
    """These two go to fairseq's commands, after the flags that the other settings make."""

    def __post_init__(self) -> None:
        modes = (("mode", mode, _MODES) for mode in self.modes + self.ceiling_modes)
        for kind, name, known in ("model", self.model, _MODELS), *modes:
            if name not in known:
                raise ValueError(f"unknown {kind} '{name}'. {suggestion(name, known)}")
        for key in "train_flags", "generate_flags":
            try:
                shlex.split(getattr(self, key))
            except ValueError as error:
                raise ValueError(f"'{key}' cannot be split as a shell would: {error}") from error
        parser = ArgumentParser(add_help=False, exit_on_error=False)
        parser.add_argument("--max-update", type=int, default=self.updates)
        try:  # The flag overrides the budget, and the schedule must follow it.
            flags, _ = parser.parse_known_args(shlex.split(self.train_flags))
        except ArgumentError as error:
            raise ValueError(f"in 'train_flags', {error}") from error
        object.__setattr__(self, "updates", flags.max_update)
        check_range(self, 0, 10**9, "pieces", "updates", "decoder_layers")
        check_range(self, 1, 10**9, "max_updates", "check_every", "patience", "average")
        sizes = self.max_tokens, self.layers, self.width, self.feed_forward, self.heads
        if min(len(self.modes), *sizes, self.learning_rate) <= 0 or not 0 <= self.dropout < 1:
            raise ValueError("the Transformer needs a mode, positive sizes and a dropout below 1")

    @property
    def budget(self) -> int:
        return self.updates or self.max_updates

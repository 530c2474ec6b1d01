"""How tree rules are learned. `configs/tree-rules.yaml` explains each setting."""

from dataclasses import dataclass

_MANY = 2**31 - 1
_RANGES = {
    "variant": (1, 3),
    "min_links": (0, _MANY),
    "max_rules": (1, _MANY),
    "max_conditions": (1, 5),
    "max_window": (2, 5),
    "sample_size": (1, _MANY),
    "candidates": (1, _MANY),
    "min_gain": (1, _MANY),
    "max_overlap": (0, 1),
    "rules_a_round": (1, 12),  # Each subsequence is tried, so the time doubles with each.
    "patience": (1, _MANY),
    "dev_patience": (1, _MANY),
    "distortion_limit": (0, 20),
    "seed": (0, _MANY),
}


@dataclass(frozen=True)
class TreeRuleSettings:
    variant: int = 1
    aligner: str = "eflomal"
    min_links: int = 3
    max_rules: int = 400
    max_conditions: int = 4
    max_window: int = 4
    sample_size: int = 10_000
    candidates: int = 500
    min_gain: int = 5
    max_overlap: float = 0.2
    rules_a_round: int = 8
    patience: int = 3
    dev_patience: int = 15
    distortion_limit: int = 4
    seed: int = 1

    def __post_init__(self) -> None:
        if self.aligner not in ("eflomal", "model1"):
            raise ValueError(f"'aligner' must be eflomal or model1, not '{self.aligner}'")
        for name, (lowest, highest) in _RANGES.items():
            if not lowest <= getattr(self, name) <= highest:
                raise ValueError(f"'{name}' must be from {lowest} to {highest:,}")

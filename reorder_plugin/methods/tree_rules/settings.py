"""How tree rules are learned. `configs/tree-rules.yaml` explains each setting."""

from dataclasses import dataclass

from reorder_plugin.core.settings import check_range

_MANY = 2**31 - 1


@dataclass(frozen=True)
class TreeRuleSettings:
    variant: int = 1
    aligner: str = "hmm"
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
        if self.aligner not in ("hmm", "eflomal", "model1"):
            raise ValueError(f"'aligner' must be hmm, eflomal or model1, not '{self.aligner}'")
        check_range(self, 1, 3, "variant")
        check_range(self, 0, _MANY, "min_links", "seed")
        check_range(self, 1, _MANY, "max_rules", "sample_size", "candidates", "min_gain")
        check_range(self, 1, _MANY, "patience", "dev_patience")
        check_range(self, 1, 5, "max_conditions")
        check_range(self, 2, 5, "max_window")
        check_range(self, 0, 1, "max_overlap")
        check_range(self, 1, 12, "rules_a_round")  # Each more doubles the subsequences to try.
        check_range(self, 0, 20, "distortion_limit")

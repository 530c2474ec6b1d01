"""What `--config` can change. configs/swap-rules.yaml describes each setting."""

from dataclasses import dataclass

from reorder_plugin.aligning.symmetrize import SYMMETRIZATIONS


@dataclass(frozen=True)
class SwapRuleSettings:
    min_probability: float = 0.25
    min_swaps: int = 3
    max_rules: int = 200
    surplus_bits: int = 300
    optimizations: int = 2
    max_tokens: int = 100_000
    max_length: int = 100
    symmetrize: str = "intersect"
    seed: int = 1

    def __post_init__(self) -> None:
        if not 0 < self.min_probability < 1:
            raise ValueError("'min_probability' must be above 0 and below 1")
        least = {"min_swaps": 1, "max_rules": 1, "max_length": 2, "max_tokens": self.max_length}
        least |= {"surplus_bits": 0, "optimizations": 0, "seed": 0}
        for name, bound in least.items():
            if getattr(self, name) < bound:
                raise ValueError(f"'{name}' must be at least {bound}")
        if self.symmetrize not in SYMMETRIZATIONS:
            raise ValueError(f"'symmetrize' must be one of: {', '.join(SYMMETRIZATIONS)}")

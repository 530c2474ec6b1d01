"""The settings of a phrasal or hierarchical system. configs/phrasal.yaml explains each."""

from dataclasses import dataclass, field, fields
from typing import Any

from reorder_plugin.core.settings import check_range

MAX_PHRASE_WORDS = 7
MAX_DISTORTION = 63
MAX_SPAN = 50
LATTICE_SCORINGS = ("none", "so", "spto")
_LARGE = 1_000_000


@dataclass(frozen=True)
class TableSettings:
    max_source_words: int = MAX_PHRASE_WORDS
    max_target_words: int = MAX_PHRASE_WORDS
    max_translations: int = 100
    smoothing: bool = True
    lexicalised_reordering: bool = True
    maximum_entropy: bool = False

    def __post_init__(self) -> None:
        check_range(self, 1, MAX_PHRASE_WORDS, "max_source_words", "max_target_words")
        check_range(self, 1, _LARGE, "max_translations")


@dataclass(frozen=True)
class GrammarSettings:
    """The first three are those of Xu et al. (2009)."""

    max_initial_words: int = 12
    max_source_symbols: int = 6
    max_span: int = 12
    min_count: int = 2
    max_rules: int = 20_000_000

    def __post_init__(self) -> None:
        check_range(self, 1, MAX_PHRASE_WORDS, "max_source_symbols")
        check_range(self, 1, MAX_SPAN, "max_initial_words", "max_span")
        check_range(self, 1, 1000, "min_count")
        check_range(self, 0, 2**30, "max_rules")


@dataclass(frozen=True)
class SearchSettings:
    distortion_limit: int = 6
    beam: int = 100
    pop_limit: int = 0
    translations: int = 20
    lattice_scoring: str = "spto"

    def __post_init__(self) -> None:
        check_range(self, 0, MAX_DISTORTION, "distortion_limit")
        check_range(self, 1, _LARGE, "beam", "translations")
        check_range(self, 0, _LARGE, "pop_limit")
        if self.lattice_scoring not in LATTICE_SCORINGS:
            raise ValueError(f"'lattice_scoring' must be one of: {', '.join(LATTICE_SCORINGS)}")

    @property
    def pops(self) -> int:
        """The pop limit. Unless it is set, it grows with the number of orders to search."""
        return self.pop_limit or min(2000, 400 + 100 * self.distortion_limit)


@dataclass(frozen=True)
class TuningSettings:
    rounds: int = 20
    patience: int = 3
    nbest: int = 50
    epochs: int = 20
    max_step: float = 0.01
    seed: int = 1

    def __post_init__(self) -> None:
        check_range(self, 0, 1000, "rounds", "max_step")
        check_range(self, 1, 10_000, "patience", "nbest", "epochs")
        check_range(self, 0, 2**63, "seed")


@dataclass(frozen=True)
class PhrasalSettings:
    language_model_order: int = 4
    lattices: bool = False
    orders: int = 1
    aligner: str = "hmm"
    align_encoder: str = ""
    permute_links: bool = False
    hierarchical: bool = False
    table: TableSettings = field(default_factory=TableSettings)
    grammar: GrammarSettings = field(default_factory=GrammarSettings)
    search: SearchSettings = field(default_factory=SearchSettings)
    tuning: TuningSettings = field(default_factory=TuningSettings)

    def __post_init__(self) -> None:
        check_range(self, 1, 10, "language_model_order")
        check_range(self, 1, 1000, "orders")
        if self.hierarchical and (self.lattices or self.table.maximum_entropy):
            raise ValueError("a hierarchical system has neither lattices nor a distortion model")
        if self.lattices and self.orders > 1:
            raise ValueError("'lattices' and several 'orders' exclude each other")
        if self.lattices and self.search.distortion_limit:
            raise ValueError(
                "lattices are translated monotonically, so 'distortion_limit' must be 0"
            )

    @property
    def details(self) -> dict[str, Any]:
        """What the decoder takes besides the best order, as keywords of `reorder`."""
        return {"lattices": self.lattices, "nbest": self.orders if self.orders > 1 else None}


@dataclass(frozen=True)
class Weights:
    """A weight for each feature of native/phrasal/model.hpp, in its order. At first Moses's."""

    source_given_target: float = 0.2
    lexical_source_given_target: float = 0.2
    target_given_source: float = 0.2
    lexical_target_given_source: float = 0.2
    backward_monotone: float = 0.3
    backward_swap: float = 0.3
    backward_discontinuous: float = 0.3
    forward_monotone: float = 0.3
    forward_swap: float = 0.3
    forward_discontinuous: float = 0.3
    language_model: float = 0.5
    word_penalty: float = -1.0
    phrase_penalty: float = 0.2
    distortion: float = 0.3
    maximum_entropy: float = 0.2
    lattice: float = 0.3
    unknown_words: float = 100.0
    order_probability: float = 0.3
    """Of one of a reorderer's n best orders. The native search does not see this feature."""

    def __post_init__(self) -> None:
        check_range(self, -_LARGE, _LARGE, *FEATURES)


@dataclass(frozen=True)
class ChartWeights:
    """Those of a hierarchical system, in the order of native/phrasal/rule_cache.hpp.

    At first they are near what tuning finds.
    """

    source_given_target: float = 0.4
    lexical_source_given_target: float = 0.4
    target_given_source: float = 0.6
    lexical_target_given_source: float = 0.1
    one_gap: float = 0.0
    two_gaps: float = 0.0
    swapped_gaps: float = 0.0
    moved_words: float = 0.0
    seen_once: float = -1.2
    seen_twice: float = -0.6
    language_model: float = 1.0
    word_penalty: float = -1.0
    phrase_penalty: float = -0.3
    glue: float = -0.3
    unknown_words: float = 100.0
    order_probability: float = 0.3

    def __post_init__(self) -> None:
        check_range(self, -_LARGE, _LARGE, *vars(self))


AnyWeights = Weights | ChartWeights
FEATURES = tuple(each.name for each in fields(Weights))

"""The settings of a comparison. configs/experiments/kyoto-20k-en-ja.yaml explains each."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, make_dataclass, replace
from pathlib import Path
from typing import Any

from reorder_plugin.aligning.aligner import MODELS
from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.settings import build_settings, check_range, suggestion
from reorder_plugin.files.lines import File
from reorder_plugin.files.yaml_file import Config, config_name, read_mapping
from reorder_plugin.methods.entries import Flag
from reorder_plugin.methods.table import LEARNERS, checked
from reorder_plugin.phrasal.settings import (
    LATTICE_SCORINGS,
    GrammarSettings,
    PhrasalSettings,
    SearchSettings,
    TableSettings,
    TuningSettings,
)

BASELINE, CEILING = "none", "oracle"
CORPUS_LINKS = "corpus"
PHRASAL, PERMUTED, HIERARCHICAL = "phrasal", "phrasal-permuted", "hierarchical"
_TOKENIZERS = ("none", "13a", "intl", "zh", "char")  # Those of sacrebleu that need no download.
LINK_FLAGS = (
    Flag("align_after", str, "REORDERER", "", is_reorderer=True),
    Flag("rounds", int, "N", ""),
    Flag("align_encoder", str, "NAME|default|none", ""),
)
_UNSET = {"rounds": 1, "folds": 0}


def _check_choices(kind: str, chosen: tuple[str, ...], known: tuple[str, ...]) -> None:
    for name in chosen:
        if name not in known:
            raise ValueError(f"unknown {kind} '{name}'. {suggestion(name, known)}")


@dataclass(frozen=True)
class CorpusConfig:
    folder: str
    languages: str = ""
    tokenize: str = ""
    format: str = ""
    parser: str = ""
    human_links: str = ""
    """Other sentences, with links that people made: a folder, or a name such as FOLDER/dev."""
    held_out: int = 0
    """So many training pairs take the place of the test set."""
    training_pairs: int = 0
    """Only so many are trained on, by every reorderer too."""

    def __post_init__(self) -> None:
        check_range(self, 0, 10**9, "held_out", "training_pairs")


@dataclass(frozen=True)
class ReordererConfig:
    name: str
    method: str = ""
    """A reorderer's name, a learner, a rule file or a model folder. By default, `name`."""
    config: str = ""
    align: str = ""
    """Links for a learner, in place of its own: `corpus`, or a name with {split}."""
    nbest: int = 1
    lattice: str = ""
    keep_together: bool = True
    orders: str = ""
    human_orders: str = ""
    optional: bool = False
    flags: Mapping[str, Any] = field(default_factory=dict)
    """Those of `reorder train`, and `config` if it is no name. They stand beside the other keys."""

    def __post_init__(self) -> None:
        check_range(self, 1, 1000, "nbest")
        _check_choices("lattice", (self.lattice,) * bool(self.lattice), LATTICE_SCORINGS)
        for key, pattern in ("orders", self.orders), ("align", self.align):
            if pattern and "{split}" not in pattern and (key, pattern) != ("align", CORPUS_LINKS):
                raise ValueError(f"'{key}' needs {{split}} where train, dev or test stands")
        changes = self.method or self.training_keys() or self.has_several_inputs
        if self.orders and changes:
            raise ValueError(f"'{self.name}' has orders, so it takes no method or settings for one")
        if self.human_orders and not self.orders:
            raise ValueError(f"'{self.name}' has human_orders, so it needs orders too")
        if self.name in (BASELINE, CEILING) and (changes or self.orders):
            raise ValueError(f"the name '{self.name}' is taken")
        if self.align and (key := next((f.name for f in LINK_FLAGS if f.name in self.flags), "")):
            raise ValueError(f"'{key}' makes new links, but 'align' brings its own")
        if self.lattice and self.nbest > 1:
            raise ValueError("'lattice' and 'nbest' exclude each other")

    @property
    def has_several_inputs(self) -> bool:
        return bool(self.lattice) or self.nbest > 1

    def training_keys(self) -> list[str]:
        return [*filter(vars(self).get, ("config", "align")), *self.flags]


@dataclass(frozen=True)
class CombinationConfig:
    name: str
    of: tuple[str, ...]
    method: str = "multi-input"

    def __post_init__(self) -> None:
        _check_choices("combination", (self.method,), ("multi-input", "consensus"))
        if len(set(self.of)) < max(2, len(self.of)):
            raise ValueError(f"'{self.name}' must be of two or more different reorderers")


@dataclass(frozen=True)
class PhrasalConfig:
    language_model_order: int = 4
    aligner: str = PhrasalSettings.aligner
    align_encoder: str = ""
    other_distortion_limits: tuple[int, ...] = (0, 3, 12)
    table: TableSettings = field(default_factory=TableSettings)
    grammar: GrammarSettings = field(default_factory=GrammarSettings)
    search: SearchSettings = field(default_factory=SearchSettings)
    tuning: TuningSettings = field(default_factory=TuningSettings)

    def __post_init__(self) -> None:
        check_range(self, 1, 10, "language_model_order")
        _check_choices("aligner", (self.aligner,), tuple(MODELS))
        self.systems(PHRASAL, "")  # Checks the limits.

    def systems(self, translator: str, lattice: str, seed: int = 1) -> list[PhrasalSettings]:
        """One for each distortion limit, the main one first. A lattice is monotone."""
        limits = dict.fromkeys([self.search.distortion_limit, *self.other_distortion_limits])
        searches = [replace(self.search, distortion_limit=limit) for limit in limits]
        if lattice:
            searches = [replace(self.search, distortion_limit=0, lattice_scoring=lattice)]
        shared = {key: value for key, value in vars(self).items() if key in vars(PhrasalSettings())}
        shared |= {"lattices": bool(lattice), "permute_links": translator == PERMUTED}
        del shared["search"]
        shared["tuning"] = replace(self.tuning, seed=seed)
        if translator == HIERARCHICAL:
            shared |= {"hierarchical": True, "table": replace(self.table, maximum_entropy=False)}
            searches = [self.search]
        return [PhrasalSettings(**shared, search=search) for search in searches]


@dataclass(frozen=True)
class Experiment:
    corpus: CorpusConfig
    reorderers: tuple[ReordererConfig, ...]
    combinations: tuple[CombinationConfig, ...] = ()
    ceiling: bool = True
    translators: tuple[str, ...] = (PHRASAL,)
    seeds: tuple[int, ...] = (1, 2, 3)
    bleu_tokenize: str = "none"
    align_encoder: str = ""
    """For all the links that are made, unless an entry or `phrasal` names its own."""
    phrasal: PhrasalConfig = field(default_factory=PhrasalConfig)
    transformer: TransformerConfig = field(default_factory=TransformerConfig)

    def __post_init__(self) -> None:
        _check_choices("bleu_tokenize", (self.bleu_tokenize,), _TOKENIZERS)
        if not self.seeds or min(self.seeds) < 0 or len(set(self.seeds)) < len(self.seeds):
            raise ValueError("'seeds' must list one or more different numbers, none negative")
        names = [each.name for each in self.reorderers]
        for combination in self.combinations:
            known = tuple(each.name for each in self.entries() if each.name != CEILING)
            _check_choices("member", combination.of, known)
            if combination.name in (BASELINE, CEILING):
                raise ValueError(f"the name '{combination.name}' is taken")
        if self.combinations and not {PHRASAL, PERMUTED} & set(self.translators):
            raise ValueError("'combinations' need a phrasal translator")
        names += [each.name for each in self.combinations]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"the name '{repeated[0]}' is used twice")

    def entries(self) -> list[ReordererConfig]:
        """The baseline, the reorderers, and the ceiling."""
        chosen = [each for each in self.reorderers if each.name not in (BASELINE, CEILING)]
        return [ReordererConfig(BASELINE), *chosen, *[ReordererConfig(CEILING)] * self.ceiling]

    def as_written(self) -> dict[str, Any]:
        """With the keys of a config."""
        values = asdict(self)
        for entry in values["reorderers"]:
            entry |= entry.pop("flags")
        return values


@dataclass(frozen=True)
class Paths:
    """Finds what a config names: beside it, in the working folder, or under `REORDER_DATA`."""

    config: File

    def search(self, name: str) -> Path | None:
        bases = Path(self.config).parent, ".", os.environ.get("REORDER_DATA", ".")
        candidates = (Path(base, os.path.expanduser(name)) for base in bases)
        return next((path.resolve() for path in candidates if path.exists()), None)

    def find(self, name: str, remedy: str = "") -> Path:
        if (path := self.search(name)) is None:
            cause = f"'{name}' is not beside this file, in the working folder or in REORDER_DATA"
            raise DataError(cause, remedy or "Check the path.", self.config)
        return path


def read_experiment(config: Config) -> tuple[Experiment, Paths, dict[str, Reorderer]]:
    """With the reorderers that a dictionary gives as objects, by the names of their entries."""
    file, values = config_name(config), read_mapping(config)
    if isinstance(values.get("corpus"), str):
        values["corpus"] = {"folder": values["corpus"]}
    objects: dict[str, Reorderer] = {}
    if "reorderers" in values:
        listed = values["reorderers"]
        listed = listed if isinstance(listed, list | tuple) else [listed]
        values["reorderers"] = [_plain_entry(each, objects) for each in listed]
    flags = [_take_flags(each, file) for each in values.get("reorderers", ())]
    experiment = build_settings(Experiment, values, file)
    try:
        entries = (replace(e, flags=f) for e, f in zip(experiment.reorderers, flags, strict=True))
        return replace(experiment, reorderers=tuple(entries)), Paths(file), objects
    except ValueError as error:
        raise DataError(str(error), "Correct that setting.", file) from error


def _take_flags(entry: object, file: File) -> dict[str, Any]:
    """Remove the keys that any learner has as a flag, and return them, checked."""
    if not isinstance(entry, dict):
        return {}
    types = {f.name: f.type for each in LEARNERS.values() for f in (*LINK_FLAGS, *each.flags)}
    own = [each.name for each in fields(ReordererConfig) if each.name != "flags"]
    inline = {"config": entry.pop("config")} if isinstance(entry.get("config"), Mapping) else {}
    given = {key: entry.pop(key) for key in list(entry) if key not in own}
    if unknown := [key for key in given if key not in types]:
        remedy = suggestion(unknown[0], [*own, *types])
        raise DataError(f"unknown setting '{unknown[0]}'", remedy, file)
    kind = make_dataclass("Flags", [(key, types[key]) for key in given])
    flags = vars(build_settings(kind, given, file))
    if negative := [key for key, value in flags.items() if type(value) is int and value < 0]:
        raise DataError(f"'{negative[0]}' must not be negative", "Correct that setting.", file)
    return inline | {key: value for key, value in flags.items() if value != _UNSET.get(key, "")}


def _plain_entry(entry: object, objects: dict[str, Reorderer]) -> object:
    """The entry as a mapping of plain values. An object in it moves to `objects`."""
    if isinstance(entry, str):
        return {"name": entry}
    if hasattr(entry, "orders"):
        entry = {"name": type(entry).__name__, "method": entry}
    if not isinstance(entry, Mapping):
        return entry
    plain = {k: os.path.abspath(v) if isinstance(v, os.PathLike) else v for k, v in entry.items()}
    if hasattr(method := plain.get("method"), "orders"):
        objects[str(entry.get("name"))] = checked(method)
        plain["method"] = f"<{type(method).__name__} object>"
    return plain

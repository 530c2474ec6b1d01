"""The calls that train a model. They take a reorderer's name or path as well as the object."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.applying.model import Model
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.files.lines import File
from reorder_plugin.files.yaml_file import Config
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.methods import pointer, swap_rules, tree_rules
from reorder_plugin.methods.entries import Learner
from reorder_plugin.methods.learning import learn
from reorder_plugin.methods.table import as_reorderer

if TYPE_CHECKING:
    from reorder_plugin.methods.pointer.reorderer import PointerReorderer
    from reorder_plugin.methods.swap_rules.reorderer import SwapRuleReorderer
    from reorder_plugin.methods.tree_rules.reorderer import TreeRulesReorderer


@checks_types
def train_pointer(
    train: Bitext,
    output: File | None = None,
    *,
    dev: Bitext | None = None,
    config: Config | None = None,
    device: str | None = None,
    folds: int | None = None,
    align_encoder: File | None = None,
    align_after: Reorderer | File | None = None,
    rounds: int = 1,
    parser: str | None = None,
    init: Reorderer | File | None = None,
    seed: int | None = None,
    max_updates: int | None = None,
    finish: bool = False,
) -> "PointerReorderer":
    """Train a pointer network, and return the one that is best on dev.

    Args:
        train: The pairs to learn from. Without links, they are aligned first.
        output: A folder for the model. With one, the same call resumes after an interruption.
        dev: The pairs to choose by. By default, a part of `train`.
        config: A preset's name, or a file or a dictionary of settings to change.
        device: By default CUDA, where there is one.
        folds: Train this many networks, each without a part of the data.
        align_encoder: A multilingual encoder that informs the aligner: `default`, `none` or a name.
        align_after: A reorderer whose order helps to align.
        rounds: Align this many times, each time after the order just learnt.
        parser: For an `align_after` that needs trees.
        init: A pointer network to start from. The words of `train` join its vocabulary.
        seed: On a CPU, the same seed gives the same weights.
        max_updates: The budget of each network, however many passes it takes.
        finish: Train no more, and return the best that an interrupted call reached.

    >>> model = train_pointer(Bitext("train.en", "train.ja"), config={"training": {"epochs": 2}})
    >>> [check["epoch"] for check in model.history]
    [1, 2]
    """
    return cast("PointerReorderer", train_learner(pointer.LEARNER, **locals()))


@checks_types
def train_tree_rules(
    train: Bitext,
    output: File | None = None,
    *,
    dev: Bitext | None = None,
    config: Config | None = None,
    parser: str | None = None,
    align_encoder: File | None = None,
    align_after: Reorderer | File | None = None,
    rounds: int = 1,
) -> "TreeRulesReorderer":
    """Learn rules that permute the children of tree nodes (Genzel 2010).

    Args:
        train: The pairs to learn from. The source is trees, or text for `parser`.
        output: A folder for the model.
        dev: The pairs that decide how many rules are kept.
        config: A file or a dictionary of settings to change.
        parser: Such as `spacy:en_core_web_sm`.
        align_encoder: A multilingual encoder that informs the aligner: `default`, `none` or a name.
        align_after: A reorderer whose order helps to align.
        rounds: Align this many times, each time after the order just learnt.

    >>> model = train_tree_rules(Bitext("train.en.conllu", "train.ja"), config={"max_rules": 2})
    >>> len(model.rules)
    2
    """
    return cast("TreeRulesReorderer", train_learner(tree_rules.LEARNER, **locals()))


@checks_types
def train_swap_rules(
    train: Bitext,
    output: File | None = None,
    *,
    dev: Bitext | None = None,
    config: Config | None = None,
    parser: str | None = None,
    align_encoder: File | None = None,
    align_after: Reorderer | File | None = None,
    rounds: int = 1,
) -> "SwapRuleReorderer":
    """Learn weighted swaps of neighbouring word sequences (Elming 2008).

    Args:
        train: The pairs to learn from. The source is trees, or text for `parser`.
        output: A folder for the model.
        dev: Pairs that are only scored, and change no rule.
        config: A file or a dictionary of settings to change.
        parser: Such as `spacy:en_core_web_sm`.
        align_encoder: A multilingual encoder that informs the aligner: `default`, `none` or a name.
        align_after: A reorderer whose order helps to align.
        rounds: Align this many times, each time after the order just learnt.

    >>> model = train_swap_rules(Bitext("train.en.conllu", "train.ja"), config={"max_rules": 1})
    >>> len(model.rules)
    1
    """
    return cast("SwapRuleReorderer", train_learner(swap_rules.LEARNER, **locals()))


def train_learner(
    learner: Learner,
    train: Bitext,
    output: File | None = None,
    *,
    dev: Bitext | None = None,
    config: Config | None = None,
    align_encoder: File | None = None,
    align_after: Reorderer | File | None = None,
    rounds: int | None = None,
    parser: str | None = None,
    states: Path | None = None,
    **flags: Any,
) -> Model:
    """Every training comes through here. A flag that is `None` or `False` was not given.

    `states` is a folder in which what an encoder has read outlasts the training.
    """
    rounds = 1 if rounds is None else rounds
    aligner = replace(first_aligner(train, align_after, rounds, parser, align_encoder), work=states)
    return learn(learner, train, output, dev, config, aligner, rounds, **given(learner, flags))


def given(learner: Learner, flags: dict[str, Any]) -> dict[str, Any]:
    flags = {name: each for name, each in flags.items() if each is not None and each is not False}
    named = (flag.name for flag in learner.flags if flag.is_reorderer and flag.name in flags)
    return flags | {name: as_reorderer(flags[name], flags.get("device")) for name in named}


def first_aligner(
    train: Bitext | None,
    align_after: Reorderer | File | None,
    rounds: int,
    parser: str | None,
    encoder: File | None,
) -> Aligner:
    """That of the first round, once the flags are checked."""
    if rounds < 1:
        raise UsageError(f"cannot align in {rounds} rounds", "Ask for 1 or more.")
    if train is not None and train.alignment and (align_after is not None or rounds > 1):
        cause = "--align-after and --rounds make new links, but --align brings its own"
        raise UsageError(cause, "Leave out one or the other.")
    after = None if align_after is None else as_reorderer(align_after)
    aligner = Aligner(after=after, parser=parser, encoder=None if encoder is None else str(encoder))
    if train is not None and train.alignment and aligner.is_informed:
        cause = "--align-encoder makes new links, but --align brings its own"
        raise UsageError(cause, "Leave out one or the other.")
    return aligner

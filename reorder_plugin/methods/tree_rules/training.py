"""From a bitext to tree rules."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, replace

from reorder_plugin.aligning.metrics import crossings
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.permutation import Order
from reorder_plugin.files.yaml_file import read_settings
from reorder_plugin.methods.entries import Lesson
from reorder_plugin.methods.parsed_bitext import parsed_splits
from reorder_plugin.methods.tree_rules.estimated_bleu import EstimatedBleu
from reorder_plugin.methods.tree_rules.forest import Forest
from reorder_plugin.methods.tree_rules.learner import LearnedRule, learn
from reorder_plugin.methods.tree_rules.reorderer import TreeRulesReorderer
from reorder_plugin.methods.tree_rules.rules import TreeRule
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings

logger = logging.getLogger(__name__)

Metric = Callable[[Sequence[Order]], float]
"""Scores an order of each dev sentence. Higher is better."""


def learn_tree_rules(lesson: Lesson) -> TreeRulesReorderer:
    train, dev, settings = lesson.train, lesson.dev, read_settings(TreeRuleSettings, lesson.config)
    if settings.variant > 1 and dev is None:
        cause = f"variant {settings.variant} chooses rules by translating a dev set"
        raise UsageError(cause, "Give --dev-src and --dev-tgt.")
    if settings.aligner == "model1" and train.alignment is not None:
        logger.warning("learning from your links; leave out --align to use those of Model 1")
    model1 = settings.aligner == "model1"
    aligner = lesson.aligner if model1 else replace(lesson.aligner, model=settings.aligner)
    with parsed_splits(train, dev, aligner, model1=model1) as (pairs, dev_pairs):
        held_out = list(dev_pairs or ())
        if dev is not None and not held_out:
            raise DataError("the dev set has no sentence pairs", "Give some.", dev.source)
        forest = Forest(pair for pair in pairs if len(pair.links) >= settings.min_links)
        if not forest.sentences:
            cause = f"no sentence pair has {settings.min_links} links or more"
            raise DataError(cause, "Give more tokenised sentence pairs.", train.source)
        if settings.variant == 1:
            metric = _crossing_metric(held_out)
        else:
            metric = EstimatedBleu(pairs.bitext, held_out, settings)
        learned = _learn(forest, settings, held_out, metric)
    if not learned:
        logger.warning("no rule improves the order, so this model leaves sentences as they are")
    rules = [each.rule for each in learned]
    comments = [f"{each.gain:+,} in {each.phrases:,} phrases" for each in learned]
    return TreeRulesReorderer(rules, lesson.origin.adding(settings=asdict(settings)), comments)


def _learn(
    forest: Forest, settings: TreeRuleSettings, dev: Sequence[SentencePair], metric: Metric
) -> list[LearnedRule]:
    """The rules up to the last round that scores best on dev: without dev, all of them."""

    def score(rules: Iterable[TreeRule]) -> float:
        return metric(TreeRulesReorderer(rules).orders([pair.source for pair in dev]))

    def report(rules: int, dev_score: float) -> None:
        name = "crossings" if settings.variant == 1 else "estimated BLEU"
        on_dev = f"; dev {name} {abs(dev_score):.3f}" if dev else ""
        mean = forest.crossings / forest.sentences
        logger.info("%d rules: %.3f crossings a sentence%s", rules, mean, on_dev)

    logger.info("learning from %s sentence pairs", f"{forest.sentences:,}")
    learned: list[LearnedRule] = []
    best, worse_rounds = (score(()), 0), 0
    report(0, best[0])
    for new in learn(forest, settings, score):
        learned += new
        reached = score(each.rule for each in learned), len(learned)
        best = max(best, reached)
        report(len(learned), reached[0])
        worse_rounds = worse_rounds + 1 if reached < best else 0
        if worse_rounds >= settings.dev_patience:
            break
    if best[1] < len(learned):
        logger.info("keeping the first %d rules, which do best on dev", best[1])
    return learned[: best[1]]


def _crossing_metric(dev: Sequence[SentencePair]) -> Metric:
    links = [pair.links for pair in dev]
    return lambda orders: -sum(map(crossings, orders, links)) / max(len(links), 1)

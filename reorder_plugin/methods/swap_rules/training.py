"""From a parsed, aligned bitext to swap rules."""

import heapq
import logging
import random
from collections.abc import Iterable
from dataclasses import asdict

from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import identity
from reorder_plugin.files.yaml_file import read_settings
from reorder_plugin.methods.entries import Lesson
from reorder_plugin.methods.parsed_bitext import parsed_splits
from reorder_plugin.methods.swap_rules.examples import SwapExamples, build_examples
from reorder_plugin.methods.swap_rules.features import SLOTS
from reorder_plugin.methods.swap_rules.reorderer import (
    SwapRuleReorderer,
)
from reorder_plugin.methods.swap_rules.ripper import RipperRule, learn_rules
from reorder_plugin.methods.swap_rules.rules import Condition, SwapRule
from reorder_plugin.methods.swap_rules.settings import SwapRuleSettings

logger = logging.getLogger(__name__)


def learn_swap_rules(lesson: Lesson) -> SwapRuleReorderer:
    """The dev set is only scored, and changes no rule."""
    train, settings = lesson.train, read_settings(SwapRuleSettings, lesson.config)
    with parsed_splits(train, lesson.dev, lesson.aligner, symmetrize=settings.symmetrize) as splits:
        pairs, dev_pairs = (sample_pairs(split or (), settings) for split in splits)
    if not pairs:
        cause = f"no sentence has two linked words and at most {settings.max_length} tokens"
        raise DataError(cause, "Give tokenised sentence pairs.", train.source)
    rules = _induce(pairs, settings)
    origin = lesson.origin.adding(settings=asdict(settings))
    reorderer = SwapRuleReorderer((rule for rule, _ in rules), origin, [said for _, said in rules])
    if dev_pairs:
        _report(reorderer, dev_pairs)
    return reorderer


def sample_pairs(pairs: Iterable[SentencePair], settings: SwapRuleSettings) -> list[SentencePair]:
    """The pairs that can teach something: all, or a random sample of at most `max_tokens`."""
    draw = random.Random(settings.seed).random
    kept: list[tuple[float, int, SentencePair]] = []
    tokens = 0
    for index, pair in enumerate(pairs):
        if len(pair.source) <= settings.max_length and len({word for word, _ in pair.links}) > 1:
            heapq.heappush(kept, (draw(), index, pair))
            tokens += len(pair.source)
            while tokens > settings.max_tokens:
                tokens -= len(heapq.heappop(kept)[2].source)
    return [pair for _, _, pair in sorted(kept, key=lambda entry: entry[1])]


def _induce(pairs: list[SentencePair], settings: SwapRuleSettings) -> list[tuple[SwapRule, str]]:
    examples = build_examples(pairs, settings.min_swaps)
    sizes = (f"{size:,}" for size in (examples.swapped.sum(), len(examples.swapped), len(pairs)))
    logger.info("learning from %s swaps among %s candidates in %s sentences", *sizes)
    learned = learn_rules(examples, settings)
    if learned:
        logger.info("learned %d rules", len(learned))
    else:
        logger.warning("no rule was learned, so the model keeps every order: give more sentences")
    return [
        (named_rule(str(number), rule, examples), f"right in {rule.right} of {rule.covered} cases")
        for number, rule in enumerate(learned, 1)
    ]


def named_rule(name: str, learned: RipperRule, examples: SwapExamples) -> SwapRule:
    conditions = []
    for slot, feature, negated in sorted(learned.tests):
        level, _, value = examples.slots[slot].names[feature].partition(": ")
        conditions.append(Condition(SLOTS[slot], level, value, negated))
    return SwapRule(name, learned.probability, tuple(conditions))


def _report(reorderer: SwapRuleReorderer, pairs: list[SentencePair]) -> None:
    sources, links = [pair.source for pair in pairs], [pair.links for pair in pairs]
    original = [identity(len(source)) for source in sources]
    try:
        for name, orders in (
            ("original order", original),
            ("best path", reorderer.orders(sources)),
        ):
            logger.info("dev, %s: %s", name, score_orders(zip(orders, links, strict=True)))
    except DataError as error:  # The model is sound.
        logger.warning("dev: %s", error)

"""How good a reorderer's orders of the test set are."""

from dataclasses import asdict
from typing import Any

from reorder_plugin.aligning.metrics import ranks_in_order, score_orders
from reorder_plugin.aligning.oracle import target_spans
from reorder_plugin.core.sentence import MAX_TOKENS
from reorder_plugin.evaluation.cache import Cache
from reorder_plugin.evaluation.corpus import SharedCorpus
from reorder_plugin.evaluation.orders import Orders
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.methods.rules.distances import dependency_distances


def order_figures(orders: Orders, corpus: SharedCorpus, cache: Cache) -> dict[str, Any]:
    trees = corpus.trees["test"] if corpus.has_trees else None
    inputs = orders.files["test"], corpus.order_links["test"], trees
    figures = cache.value("order-figures", inputs, lambda: _measure(orders, corpus))
    return {**figures, "sentences_a_second": orders.sentences_a_second}


def _measure(orders: Orders, corpus: SharedCorpus) -> dict[str, Any]:
    found = list(read_orders(orders.files["test"]))
    links = [pair.links for pair in corpus.bitext("test", corpus.order_links)]
    rows = list(zip(found, links, strict=True))
    score = score_orders(rows)
    all_ranks = (ranks_in_order(order, target_spans(each)) for order, each in rows)
    exact = sum(ranks == sorted(ranks) for ranks in all_ranks if ranks is not None)
    figures = {
        **asdict(score),
        "exact_match": 100 * exact / score.scored,
        "changed": 100 * sum(order != sorted(order) for order in found) / len(found),
        "dependency_distances": None,
    }
    if corpus.has_trees:
        pairs = zip(corpus.sentences("test", with_trees=True), found, strict=True)
        parsed = [pair for pair in pairs if len(pair[0]) <= MAX_TOKENS]
        figures["dependency_distances"] = dependency_distances(*zip(*parsed, strict=True))
    return figures

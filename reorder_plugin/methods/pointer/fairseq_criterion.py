"""The fairseq criterion `pointer_reordering`: the loss and, on dev, the order scores."""

from collections import Counter
from typing import Any

from fairseq.criterions import FairseqCriterion, register_criterion
from fairseq.dataclass import FairseqDataclass
from fairseq.logging import metrics
from torch import Tensor

from reorder_plugin.aligning.metrics import fuzzy_reordering_score, kendall_tau, ranks_in_order
from reorder_plugin.methods.pointer.examples import UNALIGNED
from reorder_plugin.methods.pointer.fairseq_model import PointerModel
from reorder_plugin.methods.pointer.ranking import best_orders

# Every batch's loss is divided by this. Lengths that are rare make tiny batches, and a mean over
# the words of each batch would give those as much say as a full one.
_SAMPLE_SIZE = 1000


@register_criterion("pointer_reordering", dataclass=FairseqDataclass)
class PointerCriterion(FairseqCriterion):
    def forward(
        self, model: PointerModel, sample: dict[str, Tensor], reduce: bool = True
    ) -> tuple[Tensor, int, dict[str, Any]]:
        loss, reading = model(**sample)
        sentences, length, _ = sample["features"].shape
        words = sentences * length
        log = {
            "loss": loss.detach(),
            "ntokens": words,
            "nsentences": sentences,
            "sample_size": _SAMPLE_SIZE,
        }
        if not model.training:
            orders = best_orders(model.network.decoder, reading, self.task.settings.search.method)
            log |= _order_scores(orders, sample["spans"])
        return loss, _SAMPLE_SIZE, log

    @staticmethod
    def reduce_metrics(logging_outputs: list[dict[str, Any]]) -> None:
        totals: Counter[str] = Counter()
        for log in logging_outputs:
            totals.update(log)
        words, scored = totals["ntokens"], totals["scored"]
        metrics.log_scalar("loss", totals["loss"] / max(words, 1), words, round=3)
        if "scored" in totals:
            frs, tau = (100 * totals[name] / max(scored, 1) for name in ("frs", "tau"))
            for name, value in {"frs": frs, "tau": tau, "order_score": (frs + tau) / 2}.items():
                metrics.log_scalar(name, value, scored, round=3)

    @staticmethod
    def logging_outputs_can_be_summed() -> bool:
        return True


def _order_scores(orders: Tensor, spans: Tensor) -> dict[str, float]:
    """Sums over each sentence and each of its alignments."""
    orders, spans = orders.repeat_interleave(spans.shape[1], dim=0), spans.flatten(0, 1)
    totals = {"frs": 0.0, "tau": 0.0, "scored": 0}
    for order, sentence in zip(orders.tolist(), spans.tolist(), strict=True):
        aligned = {word: tuple(span) for word, span in enumerate(sentence) if span[0] != UNALIGNED}
        if (ranks := ranks_in_order(order, aligned)) is not None:
            totals["frs"] += fuzzy_reordering_score(ranks)
            totals["tau"] += kendall_tau(ranks)
            totals["scored"] += 1
    return totals

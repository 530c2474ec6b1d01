"""The fairseq model `pointer_reorderer`. Its sizes come with the prepared data."""

from pathlib import Path

from fairseq.dataclass import FairseqDataclass
from fairseq.models import BaseFairseqModel, register_model
from torch import Tensor

from reorder_plugin.methods.pointer.examples import Examples
from reorder_plugin.methods.pointer.fairseq_task import PointerTask
from reorder_plugin.methods.pointer.fine_tuning import start_fine_tuning
from reorder_plugin.methods.pointer.loss import pointer_loss
from reorder_plugin.methods.pointer.network import PointerNetwork, Reading
from reorder_plugin.methods.pointer.pretrained import PretrainedEncoder


@register_model("pointer_reorderer", dataclass=FairseqDataclass)
class PointerModel(BaseFairseqModel):
    """It holds a pretrained encoder only to fine-tune it. A frozen one's states are in the data."""

    def __init__(self, network: PointerNetwork, pretrained: PretrainedEncoder | None) -> None:
        super().__init__()
        self.network, self.pretrained = network, pretrained

    @classmethod
    def build_model(cls, cfg: FairseqDataclass, task: PointerTask) -> "PointerModel":
        if pretrained := task.pretrained:
            start_fine_tuning(pretrained, task.settings.pretrained.relative_rate)
            context_size = pretrained.state_size
        else:
            example = Examples(Path(task.cfg.data, "valid"))[0]
            context_size = example["context"].shape[1] if "context" in example else 0
        network = PointerNetwork(task.vocabulary.sizes, task.settings.network, context_size)
        return cls(network, pretrained)

    def forward(
        self,
        features: Tensor,
        spans: Tensor,
        positions: Tensor,
        context: Tensor | None = None,
        windows: dict[str, Tensor] | None = None,
    ) -> tuple[Tensor, Reading]:
        """The loss is computed here, so that distributed wrappers see every use of a weight."""
        if self.pretrained and windows:
            context = self.pretrained(**windows, words=positions.numel())
            context = context.unflatten(0, positions.shape)
        reading = self.network(features, context)
        return pointer_loss(self.network.decoder, reading, spans, positions), reading

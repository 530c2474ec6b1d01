"""Training a pretrained encoder more gently than the network above it.

fairseq has one learning rate. Adam moves every stored number by about that rate, so a weight that
is stored 100 times too large learns 100 times more slowly.
"""

from torch import Tensor, nn
from torch.nn.utils import parametrize

from reorder_plugin.pointer.pretrained import PretrainedEncoder


class _Scaled(nn.Module):
    def __init__(self, factor: float) -> None:
        super().__init__()
        self._factor = factor

    def forward(self, stored: Tensor) -> Tensor:
        return stored * self._factor

    def right_inverse(self, weight: Tensor) -> Tensor:
        return weight / self._factor


def start_fine_tuning(encoder: PretrainedEncoder, relative_rate: float) -> None:
    """The pieces' embeddings stay frozen: they are most of the weights, and most are never met."""
    encoder.model.get_input_embeddings().requires_grad_(False)
    for path, module in list(encoder.model.named_modules()):
        for name, weight in list(module.named_parameters(recurse=False)):
            if path.startswith("pooler"):  # Nothing reads its output.
                weight.requires_grad_(False)
            elif weight.requires_grad:
                parametrize.register_parametrization(module, name, _Scaled(relative_rate))


def finish_fine_tuning(encoder: PretrainedEncoder) -> None:
    """Give the weights their own size and names again."""
    for module in list(encoder.model.modules()):
        for name in list(getattr(module, "parametrizations", ())):
            parametrize.remove_parametrizations(module, name)

"""Letting a pretrained encoder learn together with the network above it."""

from torch import Tensor, nn
from torch.nn.utils import parametrize

from reorder_plugin.aligning.encoder import PretrainedEncoder


class _ScaledChange(nn.Module):
    """Trains the encoder more gently than the network above it, though both have one rate.

    Adam moves every stored number by about that rate, so a change that is stored 100 times too
    large learns 100 times more slowly. Only the change is stored, so that weight decay pulls a
    weight back to its pretrained value, and not to zero.
    """

    start: Tensor

    def __init__(self, start: Tensor, factor: float) -> None:
        super().__init__()
        self.register_buffer("start", start.detach().clone(), persistent=False)
        self._factor = factor

    def forward(self, stored: Tensor) -> Tensor:
        return self.start + stored * self._factor

    def right_inverse(self, weight: Tensor) -> Tensor:
        return (weight - self.start) / self._factor


def start_fine_tuning(encoder: PretrainedEncoder, relative_rate: float) -> None:
    """The pieces' embeddings stay frozen: they are most of the weights, and most are never met."""
    encoder.model.get_input_embeddings().requires_grad_(False)
    for path, module in list(encoder.model.named_modules()):
        for name, weight in list(module.named_parameters(recurse=False)):
            if path.startswith("pooler"):  # Nothing reads its output.
                weight.requires_grad_(False)
            elif weight.requires_grad:
                change = _ScaledChange(weight, relative_rate)
                parametrize.register_parametrization(module, name, change)


def finish_fine_tuning(encoder: PretrainedEncoder) -> None:
    """Add the changes to the weights, and give these their own names again."""
    for module in list(encoder.model.modules()):
        for name in list(getattr(module, "parametrizations", ())):
            parametrize.remove_parametrizations(module, name)

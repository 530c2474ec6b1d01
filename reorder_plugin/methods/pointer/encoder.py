"""Reading a sentence into one state a word."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from reorder_plugin.methods.pointer.settings import NetworkSettings
from reorder_plugin.methods.pointer.vocabulary import UNKNOWN

_CONTEXT_SCALE, _CONTEXT_DROPOUT = 0.15, 0.15  # The scale is about that of an embedding.


class Encoder(nn.Module):
    """A BiLSTM over embeddings of each word's features, plus a pretrained encoder's state."""

    def __init__(
        self, vocabulary_sizes: Sequence[int], settings: NetworkSettings, context_size: int
    ) -> None:
        super().__init__()
        widths = [settings.word_size, settings.affix_size, settings.affix_size]
        widths += [settings.tag_size] * (len(vocabulary_sizes) - len(widths))
        self.embeddings = nn.ModuleList(map(nn.Embedding, vocabulary_sizes, widths))
        for table in self.embeddings.parameters():
            nn.init.normal_(table, std=0.1)  # Rare words would never outgrow a larger random start.
        self.context = nn.Linear(context_size, sum(widths)) if context_size else None
        self.lstm = nn.LSTM(
            sum(widths),
            settings.encoder_size,
            settings.encoder_layers,
            batch_first=True,
            bidirectional=True,
            dropout=settings.dropout if settings.encoder_layers > 1 else 0,
        )
        self.dropout = nn.Dropout(settings.dropout)
        self.word_dropout = settings.word_dropout
        self.state_size = 2 * settings.encoder_size

    def forward(self, features: Tensor, context: Tensor | None) -> Tensor:
        """`[batch, words, features]` and `[batch, words, context]` to `[batch, words, state]`."""
        words, *others = features.unbind(dim=2)
        if self.training:
            dropped = torch.rand(words.shape, device=words.device) < self.word_dropout
            words = words.masked_fill(dropped, UNKNOWN)
        embedded = [
            table(ids) for table, ids in zip(self.embeddings, (words, *others), strict=True)
        ]
        inputs = torch.cat(embedded, dim=2)
        if self.context is not None and context is not None:
            context = nn.functional.dropout(
                context.to(inputs.dtype), _CONTEXT_DROPOUT, self.training
            )
            inputs = inputs + _CONTEXT_SCALE * self.context(context)
        states, _ = self.lstm(self.dropout(inputs))
        return self.dropout(states)

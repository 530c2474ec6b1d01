"""Word embeddings that start from an encoder's, so that a small network knows unseen words.

In training, a word's embedding is its own row plus a learned projection of the encoder's vector.
The projection is shared, so it also places the words that the corpus lacks. The saved model has
only the sum, and needs no encoder.
"""

from collections import Counter
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from reorder_plugin.aligning.encoder import NO_PIECE, PretrainedEncoder
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.methods.pointer.saved_model import Weights
from reorder_plugin.methods.pointer.vocabulary import Vocabulary
from reorder_plugin.text.tokenizers import script_of

VECTORS = "word-vectors.npy"
_TABLE = "encoder.embeddings.0."
_MOST_DIRECTIONS, _START_DEVIATION, _PROJECTION_SCALE = 256, 0.1, 0.1


def with_words_of(encoder: PretrainedEncoder, vocabulary: Vocabulary, most: int) -> Vocabulary:
    """Adds up to `most` of the words that are one piece to the encoder, in the corpus's script."""
    scripts = Counter(script_of(word[0]) for word in vocabulary.entries["words"] if word.isalpha())
    script, splitter = max(scripts, key=scripts.__getitem__, default=""), encoder.splitter
    pieces = [[piece] for piece in range(splitter.tokenizer.get_vocab_size())]
    words = [
        word
        for piece, word in enumerate(map(str.strip, splitter.tokenizer.decode_batch(pieces)))
        if word.isalpha()
        and script_of(word[0]) == script
        and splitter.split([word])[0, :2].tolist() == [piece, NO_PIECE]
    ]
    known = Vocabulary.from_sentences([Sentence(tuple(words[:most]))], 1, most).entries["words"]
    return vocabulary.extended(Vocabulary(dict.fromkeys(vocabulary.entries, ()) | {"words": known}))


def write_vectors(encoder: PretrainedEncoder, vocabulary: Vocabulary, folder: Path) -> None:
    """The mean of each word's pieces, along the main directions. The unknown word has zeros."""
    table = encoder.model.get_input_embeddings().weight.detach().cpu().numpy()
    vectors = np.zeros((vocabulary.sizes[0], table.shape[1]), np.float32)
    for row, pieces in enumerate(encoder.splitter.split(vocabulary.entries["words"]), 1):
        vectors[row] = table[pieces[pieces != NO_PIECE]].mean(axis=0)
    vectors[1:] -= vectors[1:].sum(axis=0) / max(1, len(vectors) - 1)
    vectors = vectors @ np.linalg.eigh(vectors.T @ vectors)[1][:, -_MOST_DIRECTIONS:]
    np.save(folder / VECTORS, vectors / (vectors.std() or 1))


class ProjectedEmbedding(nn.Embedding):
    vectors: Tensor

    def __init__(self, vectors: NDArray[np.float32], size: int, start: Tensor | None) -> None:
        """With a trained table to `start` from, it begins by giving just that."""
        super().__init__(len(vectors), size)
        self.register_buffer("vectors", torch.tensor(vectors) * _PROJECTION_SCALE, persistent=False)
        self.projection = nn.Parameter(torch.zeros(vectors.shape[1], size))
        self.weight = nn.Parameter(torch.zeros_like(self.weight) if start is None else start)
        if start is None:
            deviation = _START_DEVIATION / _PROJECTION_SCALE / vectors.shape[1] ** 0.5
            nn.init.normal_(self.projection, std=deviation)

    def forward(self, words: Tensor) -> Tensor:
        return super().forward(words) + self.vectors[words] @ self.projection


def without_projection(weights: Weights, folder: Path) -> dict[str, NDArray[np.float32]]:
    """Those of a plain network with the same embeddings."""
    plain = dict(weights)
    if (projection := plain.pop(_TABLE + "projection", None)) is not None:
        projected = np.load(folder / VECTORS) * _PROJECTION_SCALE @ projection
        plain[_TABLE + "weight"] = plain[_TABLE + "weight"] + projected
    return plain

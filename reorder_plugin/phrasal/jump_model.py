"""Training the maximum-entropy distortion model of Xu et al. (2009), after Zens and Ney (2006).

An event is a jump between the source words of two successive aligned target words. Its classes,
its features and the layout of the weights are those of native/phrasal/jump_model.hpp.
"""

import numpy as np
from scipy import optimize, sparse, special

from reorder_plugin.phrasal.extraction import NumberedCorpus
from reorder_plugin.phrasal.rows import Doubles, Floats, Offsets, Rows

_CLASSES = 4
_PRIOR_VARIANCE = 1.0
_ITERATIONS = 60


def train_jump_model(corpus: NumberedCorpus) -> Floats:
    """The weights, `[features, classes]`, fitted by L-BFGS under a Gaussian prior."""
    features, classes = _events(corpus)
    events = np.arange(len(classes))
    # Scaling the frequent features down makes L-BFGS converge several times sooner.
    scale = 1 / np.sqrt(1 + np.asarray(features.sum(axis=0)).reshape(-1, 1))

    def loss(flat: Doubles) -> tuple[float, Doubles]:
        weights = scale * flat.reshape(-1, _CLASSES)
        log_probabilities = special.log_softmax(features @ weights, axis=1)
        errors = np.exp(log_probabilities)
        errors[events, classes] -= 1
        prior = np.square(weights).sum() / (2 * _PRIOR_VARIANCE)
        gradient = scale * (features.T @ errors + weights / _PRIOR_VARIANCE)
        return prior - log_probabilities[events, classes].sum(), gradient.ravel()

    start = np.zeros(len(scale) * _CLASSES)
    options = {"maxiter": _ITERATIONS, "ftol": 1e-5}
    found = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options=options)
    return (scale * found.x.reshape(-1, _CLASSES)).astype(np.float32)


def _events(corpus: NumberedCorpus) -> tuple[sparse.csr_matrix, Offsets]:
    sentences, targets, origins, landings = _jumps(corpus)
    source_rows, target_rows = len(corpus.source_words) + 2, len(corpus.target_words) + 2
    blocks = [(corpus.source, at, source_rows) for at in (origins, origins - 1, landings)]
    blocks += [(corpus.target, targets - back, target_rows) for back in (1, 2)]
    columns, width = [np.zeros(len(sentences), np.int64)], 1
    for text, positions, rows in blocks:
        columns.append(width + 1 + _words_at(text, sentences, positions))
        width += rows
    indices = np.column_stack(columns).ravel()
    starts = np.arange(0, len(indices) + 1, len(columns))
    features = sparse.csr_matrix((np.ones(len(indices)), indices, starts), (len(sentences), width))
    jumps = landings - origins
    return features, np.select([jumps == 1, jumps > 1, jumps == -1], [0, 1, 2], 3)


def _jumps(corpus: NumberedCorpus) -> tuple[Offsets, Offsets, Offsets, Offsets]:
    """For each event: its sentence, its target word, and the source words that it joins."""
    links, offsets = corpus.links
    sentences = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    sources, targets = links.reshape(-1, 2).T.astype(np.int64)
    order = np.lexsort((sources, targets, sentences))
    sentences, sources, targets = sentences[order], sources[order], targets[order]
    starts_sentence = np.diff(sentences, prepend=-1) != 0
    origins = np.where(starts_sentence, -1, np.roll(sources, 1))
    moved = (starts_sentence | (np.diff(targets, prepend=-1) != 0)) & (sources != origins)
    return sentences[moved], targets[moved], origins[moved], sources[moved]


def _words_at(text: Rows, sentences: Offsets, positions: Offsets) -> Offsets:
    """-1 before the start of a sentence."""
    words, offsets = text
    found = words[offsets[sentences] + np.maximum(positions, 0)]
    return np.where(positions < 0, -1, found).astype(np.int64)

from copy import deepcopy

import torch

from reorder_plugin.methods.pointer.network import averaged


def test_the_scores_are_the_members_mean_and_the_states_are_the_first_ones(network):
    other = deepcopy(network)
    for weights in other.parameters():
        weights *= -0.5
    features = torch.randint(20, (2, 5, 3))
    one, two = network(features), other(features)
    both = averaged([one, two])
    assert both.states.equal(one.states)
    for name in "precedence", "neighbours", "aligned":
        assert not getattr(one, name).allclose(getattr(two, name))
        assert getattr(both, name).allclose((getattr(one, name) + getattr(two, name)) / 2)


def test_padding_changes_no_score_of_a_word(network):
    features, lengths = torch.randint(20, (3, 7, 3)), [4, 7, 1]
    padded = network(features, lengths=lengths)
    for row, length in enumerate(lengths):
        alone, own = network(features[row, None, :length]), slice(length)
        assert padded.precedence[row, own, own].allclose(alone.precedence[0])
        assert padded.neighbours[row, own, own].allclose(alone.neighbours[0])
        assert padded.aligned[row, own].allclose(alone.aligned[0])

from copy import deepcopy

import torch

from reorder_plugin.methods.pointer.ensemble import Ensemble


def test_the_scores_are_the_members_mean_and_the_states_are_the_first_ones(network):
    other = deepcopy(network)
    for weights in other.parameters():
        weights *= -0.5
    features = torch.randint(20, (2, 5, 3))
    one, two, both = (each(features) for each in (network, other, Ensemble([network, other])))
    assert both.states.equal(one.states)
    for name in "precedence", "neighbours", "aligned":
        assert not getattr(one, name).allclose(getattr(two, name))
        assert getattr(both, name).allclose((getattr(one, name) + getattr(two, name)) / 2)

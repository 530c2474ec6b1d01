from reorder_plugin.core.tree import projective

# ik heb mensen gezien die zingen: the verb cuts the relative clause off from `mensen`.
HEADS = [3, 3, 3, -1, 5, 2]


def test_a_cut_off_dependent_is_lifted_with_its_phrase():
    assert list(map(sorted, projective(HEADS))) == [[], [], [], [0, 1, 2, 5], [], [4], [3]]


def test_without_lifting_it_becomes_a_root():
    children = projective(HEADS, lift=False)
    assert list(map(sorted, children)) == [[], [], [], [0, 1, 2], [], [4], [3, 5]]

def test_reading_off_joins_a_discontinuous_phrase(reordered, explained, extraposed):
    assert reordered("tree-readoff", extraposed) == "ik heb mensen die zingen gezien"
    assert explained("tree-readoff", extraposed) == [("read-off", "gezien")]


def test_with_the_main_verb_as_head_a_fronted_object_is_projective(reordered):
    tree = "dat/VNW/4/obj1 moet/WW|pv/0/ROOT ik/VNW/2/su doen/WW|inf/2/vc"
    assert reordered("tree-readoff", tree) == "dat moet ik doen"

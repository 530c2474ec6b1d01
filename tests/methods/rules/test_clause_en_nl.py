import pytest


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "I/PRP/4/nsubj will/MD/4/aux have/VB/4/aux read/VBN/0/ROOT it/PRP/4/dobj ././4/punct",
            "I will it have read .",
        ),
        ("I/PRP/2/nsubj see/VBP/0/ROOT him/PRP/2/dobj", "I see him"),
        (
            "I/PRP/4/nsubj do/VBP/4/aux not/RB/4/neg see/VB/0/ROOT him/PRP/4/dobj",
            "I see do not him",
        ),
        (
            "I/PRP/4/nsubj can/MD/4/aux not/RB/4/advmod see/VB/0/root him/PRP/4/obj",
            "I can him not see",
        ),
        (
            "I/PRP/2/nsubj know/VBP/0/root that/IN/6/mark he/PRP/6/nsubj has/VBZ/6/aux"
            " read/VBN/2/ccomp it/PRP/6/obj",
            "I know that he it read has",
        ),
        ("because/IN/4/mark he/PRP/4/nsubj is/VBZ/4/cop ill/JJ/0/root", "because he ill is"),
        (
            "I/PRP/2/nsubj want/VBP/0/ROOT to/TO/4/aux read/VB/2/xcomp it/PRP/4/dobj",
            "I want it to read",
        ),
        ("Read/VB/0/ROOT the/DT/3/det book/NN/1/dobj", "Read the book"),
    ],
)
def test_the_reversed_rules(reordered, text, expected):
    assert reordered("clause-en-nl", text) == expected

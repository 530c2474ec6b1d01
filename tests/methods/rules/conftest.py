import pytest

from reorder_plugin import read_sentences, reorder


@pytest.fixture
def tree(parsed, write):
    """A sentence from brackets, from Alpino nodes, or from `word/TAG/head/label ...`."""

    def build(text):
        if text.startswith("<node"):
            text = f'<alpino_ds><node cat="top" rel="top">{text}</node></alpino_ds>'
        return next(read_sentences(write("tree", text))) if text[0] in "(<" else parsed(text)

    return build


@pytest.fixture
def reordered(tree):
    return lambda reorderer, text: str(next(reorder(reorderer, [tree(text)])))


@pytest.fixture
def explained(tree):
    def explain(reorderer, text):
        result = next(reorder(reorderer, [tree(text)], explain=True))
        tokens = result.sentence.tokens
        return [(move.rule, " ".join(tokens[word] for word in move.words)) for move in result.moves]

    return explain


def word(begin, form, rel, pos):
    return f'<node begin="{begin}" word="{form}" rel="{rel}" pos="{pos}"/>'


def phrase(cat, rel, *children):
    return f'<node cat="{cat}" rel="{rel}">{"".join(children)}</node>'


@pytest.fixture
def tackle():
    """The first example of Zwarts and Dras, as an Alpino tree and in UD."""
    problem = phrase("np", "obj1", word(2, "dit", "det", "det"), word(3, "probleem", "hd", "noun"))
    return (
        phrase(
            "smain",
            "--",
            word(0, "wij", "su", "noun"),
            word(1, "moeten", "hd", "verb"),
            phrase(
                "inf",
                "vc",
                '<node index="1" rel="su"/>',
                problem,
                word(4, "aanpakken", "hd", "verb"),
            ),
        ),
        "wij/VNW/5/nsubj moeten/WW|pv/5/aux dit/VNW/4/det probleem/N/5/obj aanpakken/WW|inf/0/root",
    )


@pytest.fixture
def adopt():
    """Their second example, in Alpino's labels and in UD."""
    return (
        "het/LID/2/det parlement/N/3/su neemt/WW|pv/0/ROOT de/LID/5/det resolutie/N/3/obj1"
        " aan/VZ/3/svp",
        "het/LID/2/det parlement/N/3/nsubj neemt/WW|pv/0/root de/LID/5/det resolutie/N/3/obj"
        " aan/VZ/3/compound:prt",
    )


@pytest.fixture
def extraposed():
    return (
        "ik/VNW/4/nsubj heb/WW|pv/4/aux mensen/N/4/obj gezien/WW|vd/0/root die/VNW|betr/6/nsubj"
        " zingen/WW|pv/3/acl:relcl"
    )

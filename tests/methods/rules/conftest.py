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

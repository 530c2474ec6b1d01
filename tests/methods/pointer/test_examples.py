from collections import Counter

import numpy as np

from reorder_plugin import Sentence
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.methods.pointer.examples import (
    Examples,
    examples_of,
    is_example,
    join_some,
    joined,
    stacked,
    write_examples,
)
from reorder_plugin.methods.pointer.settings import TrainingSettings
from reorder_plugin.methods.pointer.vocabulary import Vocabulary

VOCABULARY = Vocabulary.from_sentences([Sentence(("a", "b"))], min_count=1, max_size=9)


def versions(text, *alignments):
    return [SentencePair(Sentence.from_text(text), Sentence(()), links) for links in alignments]


def example(text, *alignments):
    return examples_of([versions(text, *alignments)], VOCABULARY, None, 1)[0]


def test_an_example_has_two_aligned_words_and_is_not_too_long():
    pairs = ("", []), ("a b", [(0, 0)]), ("a b c", [(0, 1), (2, 0)]), ("a b c d", [(0, 0), (1, 1)])
    assert [is_example(versions(*each), 3) for each in pairs] == [False, False, True, False]


def test_examples_stream_to_the_disk_and_are_read_from_it(tmp_path):
    write_examples([(2, example("a b c", [(0, 1), (0, 2), (2, 0)], [(1, 4)]))], tmp_path / "train")
    examples = Examples(tmp_path / "train")
    assert examples[0]["features"][:, 0].tolist() == [1, 2, 0]
    assert examples[0]["positions"].tolist() == [2, 0, 1]
    assert examples[0]["spans"].tolist() == [
        [[1, 2], [-1, -1], [0, 0]],
        [[-1, -1], [4, 4], [-1, -1]],
    ]
    assert (examples.outside(1).tolist(), examples.outside(2).tolist()) == ([0], [])
    with open(tmp_path / "train.features", "r+b") as file:
        file.write(np.intc(7).tobytes())
    assert examples[0]["features"][0, 0] == 7


def test_joined_sentences_keep_their_sequence():
    found = joined([example("a b", [(0, 2), (1, 0)]), *[example("b a", [(1, 0)])] * 2])
    assert found["spans"][:, 0].tolist() == [2, 0, -1, 3, -1, 4]
    assert found["positions"].tolist() == [1, 0, 2, 3, 4, 5]


def test_joining_loses_no_word_mixes_no_folds_and_respects_the_length():
    given = [(n % 2, example("ab"[n % 2] + " " + "ab"[n % 2], [(0, 0)])) for n in range(201)]
    found = list(join_some(given, TrainingSettings(joined_share=0.5, max_length=5)))
    words = Counter((fold, word) for fold, each in found for word in each["features"][:, 0])
    assert words == {(0, 1): 202, (1, 2): 200}
    assert {len(each["features"]) for _, each in found} == {2, 4}


def test_tags_and_labels_are_features_on_request(parsed):
    known, other = parsed("a/DT/2/det b/NN/0/root"), parsed("a/NN/2/amod b/XX/0/root")
    vocabulary = Vocabulary.from_sentences([known], 1, 9, trees=True)
    assert vocabulary.encode([known, other])[:, 3:].tolist() == [[1, 1], [2, 2], [2, 0], [0, 2]]


def test_most_alignments_order_linked_words_and_the_oracle_the_rest():
    swapped, kept = [(0, 1), (2, 0)], [(0, 0), (2, 1)]
    assert example("a b c", swapped, swapped, kept)["positions"].tolist() == [2, 0, 1]
    assert example("a b c", swapped, kept, kept)["positions"].tolist() == [1, 0, 2]


def test_padding_has_no_link_and_stays_at_the_end(tmp_path):
    given = example("a b", [(0, 1), (1, 0)]), example("b a b", [(0, 0), (2, 1)])
    write_examples([(0, each) for each in given], tmp_path / "train")
    batch = stacked(list(map(Examples(tmp_path / "train").__getitem__, (0, 1))))
    assert batch["positions"].tolist() == [[1, 0, 2], [0, 1, 2]]
    assert batch["spans"][:, 0, :, 0].tolist() == [[1, 0, -1], [0, -1, 1]]
    assert batch["features"][..., 0].tolist() == [[1, 2, 0], [2, 1, 2]]

import random

import pytest

from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.settings import TableSettings


@pytest.fixture(scope="session")
def random_pairs(pair):
    """Pairs over tiny vocabularies, with crossing, multiple and missing links."""

    def build(seed, count, longest=5):
        rng, pairs = random.Random(seed), []
        for _ in range(count):
            source = rng.choices("abcde", k=rng.randint(1, longest))
            target = rng.choices("VWXYZ", k=rng.randint(1, longest))
            links = {
                f"{rng.randrange(len(source))}-{rng.randrange(len(target))}"
                for _ in range(rng.randint(1, len(source) + 1))
            }
            pairs.append(pair(" ".join(source), " ".join(target), " ".join(links)))
        return pairs

    return build


@pytest.fixture(scope="session")
def decoder_of():
    def build(pairs, order=3, **settings):
        return Decoder.train(pairs, TableSettings(**settings), order)

    return build

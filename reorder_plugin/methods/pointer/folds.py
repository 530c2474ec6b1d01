"""Jackknifing: each sentence belongs to the one network that was not trained on its fold.

The fold follows from the text. So a training sentence, its repeats and a new sentence all meet a
network that has never seen them, and no command needs to be told which is which.
"""

import zlib

from reorder_plugin.core.sentence import Sentence

NO_FOLD = -1


def held_out_folds(folds: int) -> list[int]:
    """What each network of a model leaves out."""
    return list(range(folds)) if folds > 1 else [NO_FOLD]


def fold_of(sentence: Sentence, folds: int) -> int:
    return zlib.crc32(str(sentence).encode(errors="surrogatepass")) % folds

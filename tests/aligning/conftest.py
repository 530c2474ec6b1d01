import pytest

from reorder_plugin import Bitext
from reorder_plugin.formats.pharaoh import read_alignments


@pytest.fixture
def human(data):
    """The pairs of a folder, and the links that people made for them."""

    def read(name):
        pairs = list(Bitext(data / name / "dev.en", data / name / f"dev.{name[-2:]}"))
        return pairs, list(read_alignments(data / name / "dev.align"))

    return read


@pytest.fixture
def error_rate():
    def rate(found, truth, content_words=True):
        right = total = 0
        for ours, theirs in zip(found, truth, strict=True):
            counted = {link for link in ours if not content_words or link[0] in dict(theirs)}
            right, total = right + len(counted & set(theirs)), total + len(counted) + len(theirs)
        return 100 - 200 * right / total

    return rate

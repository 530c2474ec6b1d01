import shutil

import pytest

from reorder_plugin import compare

MARKUP = "</script><img/src=x/onerror=document.title=1>&amp;"
ODD_NAME = r"<b>$5 & 10%_|\x"


@pytest.fixture(scope="session")
def corpus(synthetic, tmp_path_factory):
    """With markup in the test set, an empty pair, and one sentence of the training set."""
    folder = shutil.copytree(synthetic, tmp_path_factory.mktemp("compared") / "toy-en-ja")
    for language in "en", "ja":
        seen = (folder / f"train.{language}").read_text().splitlines()[0]
        with open(folder / f"test.{language}", "a") as stream:
            stream.write(f"{MARKUP} .\n\n{seen}\n")
    return folder


@pytest.fixture(scope="session")
def experiment(corpus, saved):
    return {
        "corpus": str(corpus),
        "reorderers": [{"name": ODD_NAME, "method": str(saved / "pointer-v1")}],
        "seeds": [1, 2],
        "phrasal": {
            "aligner": "hmm",
            "tuning": {"rounds": 1, "nbest": 10},
            "search": {"distortion_limit": 2, "pop_limit": 100},
            "other_distortion_limits": [0, 12],
        },
    }


@pytest.fixture(scope="session")
def compared(experiment, tmp_path_factory):
    folder = tmp_path_factory.mktemp("comparison")
    compare(experiment, folder)
    return folder

import io
import os
import random
import subprocess
import sys
import sysconfig
import venv
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings

from reorder_plugin import Bitext, Sentence, Tree
from reorder_plugin.cli.main import main
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.corpora.synthetic import write_synthetic_corpus

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

collect_ignore = [] if find_spec("fairseq") else ["fairseq_ext"]

SLOWEST = (
    "test_demo",
    "test_distributed",
    "test_iwslt_recipe",
    "test_recipes",
    "test_sanitizer",
    "test_options",
)


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.stem not in SLOWEST)


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def error(self):
        """The message of a failure, which must be one last line and no traceback."""
        assert self.status != 0
        assert "Traceback" not in self.err
        errors = [line for line in self.err.splitlines() if line.startswith("error: ")]
        assert errors == self.err.splitlines()[-1:] != []
        return errors[0]


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the `reorder` command in this process, inside `tmp_path`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as exit:
            main([str(argument) for argument in arguments])
        return Result(exit.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write_file


@pytest.fixture(scope="session")
def parsed():
    """Build a sentence from `word/TAG/head/label ...`, with heads as in CoNLL."""

    def build(text):
        tokens, tags, heads, labels = zip(*(word.split("/") for word in text.split()), strict=True)
        blank = ("_",) * len(tokens)
        return Sentence(tokens, Tree(tuple(int(h) - 1 for h in heads), labels, tags, *[blank] * 3))

    return build


@pytest.fixture(scope="session")
def pair():
    """Build a pair from two lines and Pharaoh links."""

    def build(source, target, links):
        parsed = sorted(tuple(map(int, link.split("-"))) for link in links.split())
        return SentencePair(Sentence.from_text(source), Sentence.from_text(target), parsed)

    return build


@pytest.fixture(scope="session")
def verb_final(pair):
    """Synthetic pairs `subject verb object` and `SUBJECT OBJECT O VERB`."""

    def build(seed, count):
        rng, pairs = random.Random(seed), []
        for _ in range(count):
            s, v, o = f"n{rng.randrange(25)}", f"v{rng.randrange(25)}", f"m{rng.randrange(25)}"
            pairs.append(pair(f"{s} {v} {o} .", f"{s} {o} o {v} !".upper(), "0-0 1-3 2-1 2-2 3-4"))
        return pairs

    return build


@pytest.fixture(scope="session")
def data():
    """The folder of real corpora."""
    if not os.environ.get("REORDER_DATA"):
        pytest.skip("REORDER_DATA does not name the real corpora")
    return Path(os.environ["REORDER_DATA"]).resolve()


@pytest.fixture(scope="session")
def saved():
    """Tiny examples of each released format. They are never regenerated."""
    return Path(__file__).parent / "saved"


@pytest.fixture(scope="session")
def synthetic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus") / "synthetic-en-ja"
    write_synthetic_corpus(folder, train=600, held_out=21)
    return folder


@pytest.fixture(scope="session")
def small_pointer_config(tmp_path_factory):
    file = tmp_path_factory.mktemp("config") / "small.yaml"
    file.write_text(
        "network: {word_size: 24, affix_size: 4, encoder_size: 24, encoder_layers: 1,"
        " pair_size: 24, decoder_size: 16, dropout: 0}\n"
        "training: {alignments: 2, epochs: 5, batch_size: 24, learning_rate: 0.02}\n"
    )
    return file


@pytest.fixture(scope="session")
def pointer_model(synthetic, small_pointer_config, tmp_path_factory):
    """A small pointer network, trained from nothing but the synthetic bitext."""
    from reorder_plugin import train_pointer

    folder = tmp_path_factory.mktemp("pointer") / "model"
    bitext = Bitext(synthetic / "train.en", synthetic / "train.ja")
    train_pointer(bitext, folder, config=small_pointer_config)
    return folder


@pytest.fixture(scope="session")
def smallest_encoder():
    return "sentence-transformers/all-MiniLM-L6-v2"


@pytest.fixture
def encoded(monkeypatch):
    """The sentences that an encoder has read."""
    from reorder_plugin.aligning.encoder import PretrainedEncoder  # Brings in torch.

    seen, states = [], PretrainedEncoder.states

    def noting(self, sentences):
        seen.extend(each.tobytes() for each in sentences)
        return states(self, sentences)

    monkeypatch.setattr(PretrainedEncoder, "states", noting)
    return seen


@pytest.fixture(scope="session")
def spacy_parser():
    """The name of spaCy's small English model, which `make test` installs."""
    if find_spec("en_core_web_sm") is None:
        pytest.skip("spaCy's English model is missing: python -m spacy download en_core_web_sm")
    return "spacy:en_core_web_sm"


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """The `bin` of an environment with our wheel, which borrows only the dependencies from ours."""
    folder = tmp_path_factory.mktemp("wheel")
    pip = [sys.executable, "-m", "pip", "--quiet"]
    build = [
        "wheel",
        "--no-deps",
        "--no-build-isolation",
        "--wheel-dir",
        folder,
        Path(__file__).parents[1],
    ]
    subprocess.run([*pip, *build], check=True)
    venv.create(folder / "venv")
    install = ["install", "--no-deps", "--no-index", *folder.glob("*.whl")]
    subprocess.run([*pip, "--python", folder / "venv/bin/python", *install], check=True)
    (packages,) = folder.glob("venv/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "venv" / "bin"

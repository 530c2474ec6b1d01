"""The recipes read small repositories that are made here, through a mirror on disk."""

import gzip
import json
import subprocess
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from reorder_plugin.corpora.catalogue import CORPORA
from reorder_plugin.corpora.download import digest
from reorder_plugin.corpora.folder import SPLITS
from reorder_plugin.files.lines import read_lines


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(tmp_path_factory, monkeypatch):
    """Commits files as the source of a corpus, and pins the recipe to them and to `expected`."""
    root = tmp_path_factory.mktemp("mirror")
    settings = f'[url "{root}/"]\ninsteadOf = https://github.com/\n[user]\nname = a\nemail = a@b\n'
    (root / "config").write_text(settings)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(root / "config"))
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")

    def commit(name, files, expected):
        (source,) = CORPORA[name].sources
        for path, content in files.items():
            (file := root / source.name / path).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(gzip.compress(content.encode()) if ".gz" in path else content.encode())
        git = partial(subprocess.check_output, cwd=root / source.name, text=True)
        for command in "init -q", "add .", "commit -qm pinned", "rev-parse HEAD":
            pinned = git(["git", *command.split()]).strip()
        git(["git", "rm", "-qr", "."])
        git(["git", "commit", "-qm", "later"])
        pins = {"sources": (replace(source, commit=pinned),), "sha256": digest(expected)}
        monkeypatch.setitem(CORPORA, name, replace(CORPORA[name], **pins))

    return commit


def built(cli, name, expected):
    assert cli("data", "get", name, "-o", "corpus").status == 0
    return {file: list(read_lines(f"corpus/{file}")) for file in expected}


def test_the_kftt_links_are_turned_round_and_every_second_pair_is_taken(cli, mirror):
    files = {
        "examples/jaen.src-tgt": "茶 を 飲む ||| drink tea\n二 ||| two\n三 ||| three\n",
        "examples/jaen.gold": "1-2 3-1\n1-1\n1-1\n",
    }
    expected = {
        "dev.en": ["drink tea", "three"],
        "dev.ja": ["茶 を 飲む", "三"],
        "dev.align": ["0-2 1-0", "0-0"],
    }
    mirror("kftt-human-en-ja", files, expected)
    assert built(cli, "kftt-human-en-ja", expected) == expected


def test_pud_keeps_the_rows_and_links_with_whole_numbers(cli, mirror):
    def conllu(*rows):
        first = "".join(f"{number}\t{form}\t_\n" for number, form in rows)
        return f"# text = x\n{first}\n# text = y\n1\tskipped\t_\n\n1\tlast\t_\n\n"

    links = [{"2": ["3", "1"], "X": ["2"], "1": ["X", "2"], "1.1": ["1"]}, {}, {"1": ["1"]}]
    files = {
        "alignments/en-jp/en.conllu": conllu(("1-2", "ab"), (1, "a"), (1.1, "e"), (2, "10 000")),
        "alignments/en-jp/target.conllu": conllu((1, "#"), (2, " "), (3, "茶")),
        "alignments/en-jp/alignment.json": json.dumps(links),
    }
    expected = {
        "dev.en": ["a 10000", "last"],
        "dev.ja": ["# _ 茶", "last"],
        "dev.align": ["1-2 1-0 0-1", "0-0"],
    }
    mirror("pud-human-en-ja", files, expected)
    assert built(cli, "pud-human-en-ja", expected) == expected


def test_raw_text_is_unpacked_and_tokenised_and_its_references_are_kept(cli, mirror):
    stems, raw = ("train", "val", "test_2016_flickr"), ['Ein Hund läuft, "schnell".', "", "Ja."]
    paths = [f"data/task1/raw/{stem}.{side}.gz" for stem in stems for side in ("de", "en")]
    tokens = ['Ein Hund läuft , " schnell " .', "", "Ja ."]
    expected = {f"{split}.{side}": tokens for split in SPLITS for side in ("de", "en")}
    expected["test.raw.en"] = raw
    mirror("multi30k-de-en", dict.fromkeys(paths, "\n".join(raw) + "\n"), expected)
    assert built(cli, "multi30k-de-en", expected) == expected


@pytest.mark.parametrize(
    ("gold", "message"), [("1-1\n", "SHA-256"), ("1-1\n1-1\n", "damaged"), (None, "no file")]
)
def test_a_changed_source_leaves_nothing(cli, mirror, tmp_path, gold, message):
    files = {"examples/jaen.src-tgt": "一 ||| one\n"} | (
        {"examples/jaen.gold": gold} if gold else {}
    )
    mirror("kftt-human-en-ja", files, {"dev.en": ["two"]})
    assert message in cli("data", "get", "kftt-human-en-ja", "-o", "corpus").error
    assert "insteadOf" in cli("data", "get", "tanaka-en-ja", "-o", "corpus").error  # Not mirrored.
    assert not any(tmp_path.iterdir())


def test_a_server_of_single_files_stands_in_for_git(cli, data, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    root, (source,) = tmp_path_factory.mktemp("server"), CORPORA["tanaka-en-ja"].sources
    (root / source.name).mkdir(parents=True)
    (root / source.name / source.commit).symlink_to(data / "tanaka-en-ja")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        flag = f"--server=http://127.0.0.1:{server.server_port}"
        names = "tanaka-en-ja", "multi30k-de-en", "pydocs-en-ko"
        tanaka, missing, listed = (cli("data", "get", n, "-o", n, flag) for n in names)
        server.shutdown()
    assert (tanaka.status, "404" in missing.error, "only git" in listed.error) == (0, True, True)
    assert [*read_lines("tanaka-en-ja/test.ja")] == [*read_lines(data / "tanaka-en-ja/test.ja")]


def test_the_list_has_sizes_terms_and_sources(cli):
    assert (
        "news-de-en: 41,515 train, 1,000 dev, 2,169 test pairs\n"
        "    WMT's news sets, for research.\n"
        "    https://github.com/Helsinki-NLP/OPUS-MT-testsets\n"
    ) in cli("data", "list").out


@pytest.mark.parametrize("name", [name for name in CORPORA if name != "kyoto-en-ja"])
def test_the_pins_are_those_of_the_measured_corpora(name, data):
    recipe, texts = CORPORA[name], {}
    for split, size in zip(SPLITS, recipe.pairs, strict=True):
        for ending in [*name.split("-")[-2:], *["align"] * ("human" in name)] * bool(size):
            file = data / name / f"{split}.{ending}"
            texts[file.name] = list(read_lines(file if file.exists() else f"{file}.gz"))
            assert len(texts[file.name]) == size
    assert digest(texts) == recipe.sha256

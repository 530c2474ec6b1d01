"""The examples of the README and of docs/ run, and their links lead somewhere.

Each page runs from top to bottom in a folder of its own, which `example_files` fills.

- A `python` block runs. So does each line of an `sh` block that needs only `reorder` and `TOOLS`.
- A `console` block must also print what it shows, standard error first. `...` matches anything.
- `<!-- file: NAME -->` before a block writes it to that file.
- `<!-- not run: REASON -->` before a block leaves only its syntax and its flags to be checked.
"""

import ast
import doctest
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from itertools import groupby
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

import pytest
import typer

import reorder_plugin as rp
from reorder_plugin.cli.main import app
from reorder_plugin.comparing.config import Experiment
from reorder_plugin.corpora.synthetic import write_synthetic_corpus
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.pharaoh import format_links
from reorder_plugin.methods.pointer.settings import NetworkSettings, TrainingSettings
from reorder_plugin.methods.swap_rules.settings import SwapRuleSettings
from reorder_plugin.methods.tree_rules.settings import TreeRuleSettings
from reorder_plugin.phrasal.settings import SearchSettings, TuningSettings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TOOLS = {"cat", "cp", "cut", "echo", "gzip", "head", "mkdir", "paste", "printf", "tail"}
MEASUREMENTS = {"results.md", "speed.md"}  # Their commands take hours, on real corpora.
SMALL_DEFAULTS = {
    NetworkSettings: {"word_size": 16, "encoder_size": 16, "pair_size": 16, "decoder_size": 16},
    TrainingSettings: {"epochs": 1},
    TreeRuleSettings: {"max_rules": 8, "candidates": 20},
    SwapRuleSettings: {"max_rules": 3, "optimizations": 0, "max_tokens": 300},
    SearchSettings: {"beam": 5},
    TuningSettings: {"rounds": 1},
    Experiment: {"seeds": (1,)},
}
BLOCK = re.compile(
    r"(?:<!-- (file|not run): ([^\n]+?) -->\s*?\n)?^( *)```(\w*)\n(.*?)^\3```$", re.M | re.S
)


class Block(NamedTuple):
    language: str
    text: str
    file: str | None
    runs: bool


def blocks_of(page):
    return [
        Block(
            language,
            dedent(text),
            value if mark == "file" else None,
            not mark and page.name not in MEASUREMENTS,
        )
        for mark, value, _, language, text in BLOCK.findall(page.read_text())
    ]


def commands_of(block):
    """Each command, with the output that a `console` block shows for it."""
    text = block.text.replace("\\\n", " ")
    if block.language == "console":
        return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M)
    return [(line, None) for line in text.splitlines()] if block.language == "sh" else []


def stages_of(command):
    """The words of each command in a pipeline. None, if a quotation goes on in the next line."""
    words = shlex.shlex(command, posix=True, punctuation_chars="|<>;&")
    words.whitespace_split = True
    try:
        return [list(run) for is_pipe, run in groupby(words, "|".__eq__) if not is_pipe]
    except ValueError:
        return []


def is_cheap(command):
    stages = stages_of(command)
    needs_shell = re.search(r"\$[\w({]|<\(|<<|&&", command)
    return (
        stages
        and not needs_shell
        and all(
            stage[0] in TOOLS
            or (stage[0] == "reorder" and stage[1] != "demo" and stage[1:3] != ["data", "get"])
            for stage in stages
        )
    )


def run_pipeline(cli, command):
    """What it prints. `reorder` runs in this process, which has paid for the imports."""
    text = messages = ""
    for stage in stages_of(command):
        files = {}
        while len(stage) > 2 and stage[-2] in ("<", ">"):
            *stage, direction, file = stage
            files[direction] = Path(file)
        if "<" in files:
            text = files["<"].read_text()
        if stage[0] == "reorder":
            result = cli(*stage[1:], stdin=text)
            assert result.status == 0, f"{command}\n{result.err}"
            text, messages = result.out, messages + result.err
        else:
            text = subprocess.check_output(stage, input=text, text=True)
        if ">" in files:
            files[">"].write_text(text)
            text = ""
    return messages + text


def shrink_defaults(patch):
    """So that an example can be written as a user would write it."""
    for kind, changes in SMALL_DEFAULTS.items():
        defaults = kind.__init__.__defaults__
        names = list(kind.__dataclass_fields__)[-len(defaults) :]
        assert set(changes) <= set(names)
        patch.setattr(kind.__init__, "__defaults__", tuple(map(changes.get, names, defaults)))


@pytest.fixture(scope="module")
def example_files(tmp_path_factory, pointer_model, spacy_parser):
    folder = tmp_path_factory.mktemp("manual")
    corpus = folder / "corpus-en-ja"
    write_synthetic_corpus(corpus, train=80, held_out=10)
    splits = {
        name: rp.Bitext(corpus / f"{name}.en", corpus / f"{name}.ja")
        for name in ("train", "dev", "test")
    }
    links = rp.align([pair for split in splits.values() for pair in split], "intersect")
    for name, split in splits.items():
        write_lines(corpus / f"{name}.align", [format_links(next(links)) for _ in split])
        trees = corpus / f"{name}.en.conllu"
        rp.reorder_file("none", split.source, trees, output="conllu", parser=spacy_parser)
    shutil.copytree(corpus, folder, dirs_exist_ok=True)
    shutil.copytree(pointer_model, folder / "model")
    for language in "en", "ja":
        shutil.copyfile(corpus / f"train.{language}", folder / f"corpus.{language}")
    rp.reorder_file(pointer_model, corpus / "test.en", folder / "test.order", output="order")
    with pytest.MonkeyPatch.context() as patch:
        shrink_defaults(patch)
        rp.train_phrasal(splits["train"], splits["dev"], folder / "system")
    return folder


@pytest.fixture
def among_examples(example_files, tmp_path, monkeypatch):
    shutil.copytree(example_files, tmp_path, dirs_exist_ok=True)
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    shrink_defaults(monkeypatch)


each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


@each_page
def test_the_examples_of_a_page_run(page, among_examples, cli, capsys):
    names = {"__name__": "example"}
    for block in blocks_of(page):
        if block.file:
            write_lines(block.file, block.text.splitlines())
        elif block.runs and block.language == "python":
            exec(compile(block.text, f"an example of {page.name}", "exec"), names)
            capsys.readouterr()
        elif block.runs:
            for command, shown in commands_of(block):
                if is_cheap(command):
                    printed = run_pipeline(cli, command)
                    matches = doctest.OutputChecker().check_output
                    assert shown is None or matches(shown, printed, doctest.ELLIPSIS), printed


@each_page
def test_every_example_has_valid_syntax_and_flags(page):
    program = typer.main.get_command(app)
    for block in blocks_of(page):
        if block.language == "python":
            ast.parse(block.text)
        stages = [stage for line, _ in commands_of(block) for stage in stages_of(line)]
        for words in [stage[1:] for stage in stages if stage[0] == "reorder"]:
            command = program
            while hasattr(command, "commands") and words[0] != "--help":
                command = command.commands[words.pop(0)]
            known = {flag for each in command.params for flag in each.opts + each.secondary_opts}
            used = {word.partition("=")[0] for word in words if re.match("--?[a-z]", word)}
            assert used <= known | {"--help"}, words


def test_the_example_learner_takes_rounds_and_is_compared_with_its_own_flag(among_examples):
    (module,) = (each for each in blocks_of(ROOT / "docs/development.md") if each.file)
    write_lines(module.file, module.text.splitlines())
    # This stands for the line in the table, which is read as the command line is imported.
    program = (
        "import chunks, reorder_plugin.methods.table as t; t.LEARNERS['chunks'] = chunks.LEARNER\n"
        "from reorder_plugin.cli.main import main; main()"
    )
    config = "{corpus: corpus-en-ja, reorderers: [{name: chunks, size: 1}], translators: [none]}"
    write_lines("chunks.yaml", [config])

    def reorder(arguments):
        command = [sys.executable, "-c", program, *arguments.split()]
        return subprocess.check_output(command, input="a b c d e\n", text=True)

    reorder("train chunks --src train.en --tgt train.ja --size 4 --rounds 2 -o chunks-model")
    assert reorder("apply chunks-model") == "d c b a e\n"
    reorder("compare chunks.yaml -o out")
    baseline, single_words, _ = rp.Comparison.load("out").systems
    assert (single_words["reorderer"], single_words["tau"]) == ("chunks", baseline["tau"])


@pytest.mark.parametrize("name", rp.__all__)
def test_a_public_name_documents_its_arguments_and_its_example_runs(name, among_examples):
    public = getattr(rp, name)
    text = inspect.getdoc(public)
    arguments = [] if public is rp.Reorderer else inspect.signature(public).parameters
    assert [
        each
        for each in arguments
        if not re.search(rf"`{each}`|^ +(\w+, )*{each}(, \w+)*:", text, re.M)
    ] == []
    names = {each: getattr(rp, each) for each in rp.__all__}
    example = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert example.examples and not failed
    # These need the network or a trained Transformer, and have tests of their own.
    assert attempted or name in ("download_corpus", "export_transformer", "ExportedTransformer")


@pytest.mark.parametrize("name", [n for n in rp.__all__ if inspect.isfunction(getattr(rp, n))])
def test_a_public_call_names_an_argument_of_a_wrong_type(name):
    call = getattr(rp, name)
    parameters = inspect.signature(call).parameters
    for wrong in parameters:
        if parameters[wrong].kind is not inspect.Parameter.VAR_KEYWORD:
            given = {n: plausible(p) for n, p in parameters.items() if p.default is p.empty}
            with pytest.raises(rp.ReorderError, match=f"^{wrong} cannot be of type complex"):
                call(**given | {wrong: 1j})


def plausible(parameter):
    kind = str(parameter.annotation)
    if "Bitext" in kind and "|" not in kind:
        return rp.Bitext(["a"], ["b"])
    if "PhrasalSystem" in kind:
        return object.__new__(rp.PhrasalSystem)
    return [] if re.match(r"collections|list", kind) else "none"


def prose_of(file):
    return BLOCK.sub("", file.read_text())


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "file",
    [*PAGES, *ROOT.glob("CHANGELOG.md"), *sorted(ROOT.glob("notebooks/*.ipynb"))],
    ids=lambda f: f.stem,
)
def test_every_link_and_anchor_resolves(file):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^()\s]+)\)", prose_of(file)):
        path, _, anchor = link.partition("#")
        target = file.parent / path if path else file
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []

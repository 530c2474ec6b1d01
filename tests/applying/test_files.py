import subprocess
import sys
import tracemalloc

import pytest

from reorder_plugin import reorder_file, score
from reorder_plugin.applying import files

TREE = "1\tbuy\t_\tVERB\tVB\t_\t0\troot\t_\t_\n2\tw{}\t_\tNOUN\tNN\t_\t1\tdobj\t_\t_\n\n"
TREES = "".join(TREE.format(number) + "# text =\n\n" for number in range(15_000))


def apply(*arguments, **streams):
    """In a process of its own, which has not loaded torch and so forks its workers."""
    command = [sys.executable, "-m", "reorder_plugin", "apply", *arguments]
    return subprocess.run(command, capture_output=True, text=True, **streams)


def test_jobs_keep_the_lines_in_order(write):
    with open(write("trees", TREES)) as trees:
        result = apply("precedence", "--jobs", "3", "--explain", stdin=trees)
    assert result.stdout == "".join(f"w{n} buy\n\n" for n in range(15_000))
    assert "\nsentence 29999: buy w14999\n" in result.stderr


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_an_error_in_a_late_piece_has_its_line(write, jobs):
    result = apply("precedence", write("trees", TREES + "1\tbroken\n"), "--jobs", jobs)
    assert result.returncode == 1
    assert "trees:75001: the row has 2 columns" in result.stderr


def test_jobs_give_what_one_job_gives_with_a_parser(cli, synthetic, spacy_parser, monkeypatch):
    monkeypatch.setattr(files, "_PIECE_TO_PARSE", 200)
    command = "apply", "precedence", synthetic / "test.en", "--parser", spacy_parser
    one = cli(*command, "--output", "conllu")
    assert one.out.count("# text") == 21
    assert cli(*command, "--output", "conllu", "--jobs", 2) == one


def test_long_lines_are_counted_over_all_jobs(write):
    result = apply("none", write("text", "a\n" + ("word " * 1001 + "\n") * 200), "--jobs", "2")
    assert result.stderr == (
        "warning: 200 sentences have over 1000 tokens: left unchanged (the first is sentence 2)\n"
    )


def test_explanations_go_to_standard_error(cli):
    result = cli("apply", "precedence", "--explain", stdin=TREE.format(1) + "# text =\n\n")
    assert result.out == "w1 buy\n\n"
    first, move, *empty = result.err.splitlines()
    assert first == "sentence 1: buy w1"
    assert set(move.rpartition(": ")[2].split()) in ({"buy"}, {"w1"}, {"buy", "w1"})
    assert empty == ["sentence 2: ", "  no rule moved a word"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--nbest 2", "--output jsonl"),
        ("--jobs 0", "1 or more"),
        ("--tokenize x", "Use moses"),
        ("--ray local --device cuda:1", "Use --device cuda."),
    ],
)
def test_flags_that_cannot_work_are_bad_usage(cli, flags, message):
    result = cli("apply", "none", *flags.split())
    assert message in result.error
    assert result.status == 2


@pytest.mark.parametrize("command", ["apply", "score"])
def test_memory_does_not_grow_with_the_corpus(write, tmp_path, monkeypatch, command):
    monkeypatch.setattr(files, "_PIECE", 10_000)

    def peak(count):
        orders = write("orders", f"1 0{' ' * 60}\n" * count)
        links = write("links", f"0-0{' ' * 60}\n" * count)
        tracemalloc.start()
        try:
            if command == "apply":
                reorder_file("none", orders, tmp_path / "out")
            else:
                score(orders, links)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)  # Imports and caches.
    assert peak(15_000) < 1.1 * peak(4000)

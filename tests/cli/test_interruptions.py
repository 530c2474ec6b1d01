"""The command as a real process: full disks, closed pipes, kills and memory caps."""

import gzip
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from subprocess import PIPE

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full")

APPLY = [sys.executable, "-m", "reorder_plugin", "apply", "none"]
TEXT = b"many words to keep\n" * 200_000


def limited(kind, limit):
    return lambda: resource.setrlimit(kind, (limit, limit))


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def children(process):
    statuses = {
        int(each.parent.name): status_of(each) for each in Path("/proc").glob("[0-9]*/status")
    }
    return [pid for pid, status in statuses.items() if f"\nPPid:\t{process.pid}\n" in status]


def status_of(file):
    try:
        return file.read_text()
    except OSError:  # The process has just ended.
        return ""


def has_ended(pid):
    status = status_of(Path(f"/proc/{pid}/status"))
    return not status or "(zombie)" in status


@pytest.fixture
def halfway(tmp_path):
    """`apply --jobs 2` with part of its output written, and waiting for more input."""
    (tmp_path / "out").write_text("earlier\n")
    with subprocess.Popen(
        [*APPLY, "--jobs", "2", "-o", tmp_path / "out"],
        stdin=PIPE,
        stderr=PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        process.stdin.write(TEXT)
        process.stdin.flush()
        wait_until(lambda: any(draft.stat().st_size for draft in tmp_path.glob(".out.*")))
        yield process
        process.kill()


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_an_interruption_leaves_nothing_that_looks_complete(halfway, tmp_path, name):
    workers = children(halfway)
    assert len(workers) == 2
    (os.killpg if name == "SIGINT" else os.kill)(halfway.pid, signal.Signals[name])
    assert halfway.wait() != 0
    wait_until(lambda: all(map(has_ended, workers)))
    assert b"Traceback" not in halfway.stderr.read()
    assert (tmp_path / "out").read_text() == "earlier\n"
    left = [file.suffix for file in tmp_path.iterdir() if file.name != "out"]
    assert left == ([".partial"] if name == "SIGKILL" else [])


def test_a_killed_worker_is_an_error(halfway, tmp_path):
    os.kill(children(halfway)[0], signal.SIGKILL)
    _, message = halfway.communicate(TEXT, timeout=300)
    assert message.startswith(b"error: a worker process was killed")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier\n"]


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_closed_pipe_ends_quietly(write, jobs):
    command = [*APPLY, write("text", TEXT), "--jobs", jobs]
    with subprocess.Popen(command, stdout=PIPE, stderr=PIPE) as process:
        assert process.stdout.readline() == b"many words to keep\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_full_disk_is_one_line_and_leaves_nothing(tmp_path):
    cap = limited(resource.RLIMIT_FSIZE, 1000)
    with open("/dev/full", "w") as full:
        results = [
            subprocess.run(APPLY, input=b"a\n", stdout=full, stderr=PIPE),
            subprocess.run(
                [*APPLY, "-o", tmp_path / "out"], input=TEXT, stderr=PIPE, preexec_fn=cap
            ),
        ]
    for result in results:
        assert (result.returncode, result.stderr.count(b"\n")) == (1, 1)
        assert b"Free some space" in result.stderr
    assert not list(tmp_path.iterdir())


def test_standard_output_by_name_is_appended_to(write):
    with open(file := write("log", "earlier\n"), "a") as log:
        subprocess.run([*APPLY, "-o", "/dev/stdout"], input=b"a\n", stdout=log, check=True)
    assert file.read_text() == "earlier\na\n"


@pytest.mark.parametrize(
    ("opening", "megabyte", "message"),
    [
        (b"", b"word " * 200_000, b"text:1: the line is longer"),
        (b"1\ta\t_\t_\t_\t_\t0\t_\t_\t_\n", b"# " * 499_999 + b"#\n", b"the tree does not end"),
    ],
    ids=["line", "tree"],
)
def test_a_hundred_megabytes_in_one_piece_are_refused_within_a_gigabyte(
    write, opening, megabyte, message
):
    file = write("text", gzip.compress(opening) + gzip.compress(megabyte) * 100)
    cap = limited(resource.RLIMIT_AS, 1 << 30)
    result = subprocess.run([*APPLY, file], capture_output=True, preexec_fn=cap)
    assert (result.returncode, result.stderr.count(b"\n")) == (1, 1)
    assert message in result.stderr

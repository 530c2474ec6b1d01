"""What test_ray_data.py runs inside a network namespace of its own."""

import fcntl
import os
import signal
import socket
import struct
import subprocess
import sys
import time
from pathlib import Path

SET_INTERFACE_FLAGS, UP = 0x8914, 0x1


def bring_loopback_up():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        sys.exit("the namespace has more than loopback")
    with socket.socket() as handle:
        fcntl.ioctl(handle, SET_INTERFACE_FLAGS, struct.pack("16sH22x", b"lo", UP))


def apply(*arguments):
    return subprocess.run([sys.executable, "-m", "reorder_plugin", "apply", *arguments]).returncode


class Fragile:
    """Reverses sentences, and kills the first worker that sees the word `fatal`."""

    needs_trees = False

    def __init__(self):
        self.folder, self.loaded = Path.cwd(), False

    def orders(self, sentences):
        if not self.loaded:
            self.loaded = True
            with open(self.folder / "loads", "a") as log:
                print(os.getpid(), os.environ["CUDA_VISIBLE_DEVICES"] or "none", file=log)
            while (self.folder / "loads").read_text().count("\n") < 2:
                time.sleep(0.1)  # So that no worker takes all the pieces.
        killed = self.folder / "killed"
        if not killed.exists() and any("fatal" in each.tokens for each in sentences):
            killed.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return [list(range(len(each)))[::-1] for each in sentences]


def cluster():
    """Ray is told of two GPUs, which need not exist."""
    os.environ |= {"CUDA_VISIBLE_DEVICES": "0,1", "RAY_OVERRIDE_RESOURCES": '{"GPU": 2}'}
    from reorder_plugin import reorder_file
    from reorder_plugin.applying import files
    from reorder_plugin.applying.ray_data import ray_session

    with ray_session("local") as ray:
        started = ray._private.worker._global_node.all_processes
        Path("processes").write_text(" ".join(started))
        address = ray.get_runtime_context().gcs_address
        files._PIECE = 500
        reorder_file(Fragile(), "text", "reversed", ray=address, jobs=2)
        Path("loads").rename("loads-on-cpus")
        reorder_file(Fragile(), "text", "reversed-on-gpus", ray=address, device="cuda")
        return apply("rules.yaml", "broken", "-o", "never", "--ray", address)


if __name__ == "__main__":
    bring_loopback_up()
    if sys.argv[1:]:
        sys.exit(cluster() if sys.argv[1] == "cluster" else apply(*sys.argv[1:]))

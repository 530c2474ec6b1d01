"""`apply --ray` on two hosts, of which one loses a worker midway, beside a single process.

    sudo python benchmarks/ray_hosts.py MODEL TEXT

The hosts are two network namespaces, which reach each other and nothing else. It needs Linux,
root and iproute2. TEXT should have several pieces, so 2 MB or more.
"""

import filecmp
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

from reorder_plugin import Model, Sentence, load_reorderer, reorder_file

HEAD, OTHER = "192.0.2.1", "192.0.2.2"  # Reserved for examples.
ADDRESS = f"{HEAD}:6379"
ENVIRONMENT = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_DATA_USAGE_DISABLED": "1",
    "RAY_BACKEND_LOG_LEVEL": "fatal",
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # No process seeks an outward interface.
    # The rest is patience, for a busy machine.
    "RAY_worker_register_timeout_seconds": "600",
    "RAY_agent_register_timeout_ms": "600000",
    "RAY_health_check_failure_threshold": "100",
    "RAY_worker_niceness": "0",
}


class Watched(Model):
    """A model that notes each piece's host and process. The other host's first worker dies."""

    def __init__(self, model: Model, folder: Path) -> None:
        super().__init__(model.origin)
        self.needs_trees, self._model, self._folder = model.needs_trees, model, folder
        self._has_worked = False

    def orders(self, sentences: Sequence[Sentence]) -> list[list[int]]:
        host, killed = os.environ["HOST_ADDRESS"], self._folder / "killed"
        if host == OTHER and self._has_worked and not killed.exists():
            killed.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        self._has_worked = True
        with open(self._folder / "pieces", "a") as log:
            print(host, os.getpid(), file=log)
        while host == HEAD and not killed.exists():  # Or it might do all the work alone.
            time.sleep(0.2)
        return self._model.orders(sentences)


def ip(command: str) -> None:
    subprocess.run(["ip", *command.split()], check=True)


@contextmanager
def hosts() -> Iterator[dict[str, list[str]]]:
    """For each address, what runs this script there."""
    names = {HEAD: f"reorder-head-{os.getpid()}", OTHER: f"reorder-other-{os.getpid()}"}
    with ExitStack() as stack:
        for name in names.values():
            ip(f"netns add {name}")
            stack.callback(ip, f"netns delete {name}")
        ip(f"-n {names[HEAD]} link add wire type veth peer name wire netns {names[OTHER]}")
        for address, name in names.items():
            ip(f"-n {name} address add {address}/30 dev wire")
            ip(f"-n {name} link set wire up")
            ip(f"-n {name} link set lo up")
        # Whatever Ray starts ends with its namespace of processes.
        alone = ["unshare", "--pid", "--kill-child", "--mount-proc", sys.executable, __file__]
        yield {
            address: ["ip", "netns", "exec", name, "env", f"HOST_ADDRESS={address}", *alone]
            for address, name in names.items()
        }


def host(reorderer: str, text: str, folder: Path) -> None:
    """Start a node. The head then applies the reorderer, and the other serves until it is ended."""
    import ray
    from ray.scripts.scripts import start

    own = os.environ["HOST_ADDRESS"]
    patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", True).start()
    patch("ray._private.services.node_ip_address_from_perspective", return_value=own).start()
    flags = [f"--node-ip-address={own}", "--num-cpus=1", "--object-store-memory=200000000"]
    if own == OTHER:
        while not (folder / "started").exists():
            time.sleep(0.2)
        start([*flags, f"--address={ADDRESS}", "--block"])
    with patch("ray._private.node.Node.start_api_server"):  # It asks cloud metadata addresses.
        head = "--head", "--include-dashboard=false", "--disable-usage-stats"
        start([*flags, *head], standalone_mode=False)
    (folder / "started").touch()
    ray.init(ADDRESS, _node_ip_address=HEAD, log_to_driver=False)
    while len(ray.nodes()) < 2:
        time.sleep(0.2)
    reorder_file(Watched(load_reorderer(reorderer), folder), text, folder / "both", ray=ADDRESS)


def main(reorderer: str, text: str) -> None:
    with tempfile.TemporaryDirectory() as name, hosts() as on:
        folder, environment = Path(name), os.environ | ENVIRONMENT | {"RAY_TMPDIR": name}
        options = {"env": environment, "stdout": subprocess.DEVNULL}
        other = subprocess.Popen([*on[OTHER], reorderer, text, name], **options)
        try:
            subprocess.run([*on[HEAD], reorderer, text, name], check=True, timeout=1800, **options)
        finally:
            other.kill()
            other.wait()
        reorder_file(reorderer, text, folder / "single")
        pieces = (folder / "pieces").read_text().splitlines()
        for worker in dict.fromkeys(pieces):
            ended = worker == f"{OTHER} {(folder / 'killed').read_text()}"
            print(f"worker {worker}: {pieces.count(worker)} pieces{', then killed' * ended}")
        if not filecmp.cmp(folder / "both", folder / "single", shallow=False):
            sys.exit("the outputs DIFFER")
        print("the outputs are identical")


if __name__ == "__main__":
    if len(sys.argv) == 4 and "HOST_ADDRESS" in os.environ:
        host(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
    elif len(sys.argv) == 3:
        main(*sys.argv[1:])
    else:
        sys.exit(__doc__)

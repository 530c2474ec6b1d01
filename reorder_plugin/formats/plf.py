"""Moses's lattice format, PLF: `((('a',0.6,1),('b',0.4,1),),(('c',1.0,1),),)` on each line.

A line is a tuple of nodes, and a node a tuple of edges: a word, its probability, and how many nodes
ahead it leads. It looks like Python, but Moses reads backslashes differently, and Python's own
parser can exhaust the stack. So it is matched by patterns, and nothing is evaluated.
"""

import logging
import math
import re
from collections.abc import Iterator

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.lattice import Edge, Lattice
from reorder_plugin.files.lines import File, read_lines

logger = logging.getLogger(__name__)

_LOWEST_LOG = -100.0  # What Moses makes of a probability of zero.
_OPEN, _CLOSE = re.compile(r"\s*\("), re.compile(r"\s*\)(?:\s*,)?")
_WORD = re.compile(r"""\s*('[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*")\s*,""")
_NUMBER = re.compile(r"\s*([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*,")
_DISTANCE = re.compile(r"\s*([0-9]{1,9})(?:\s*,)?(?=\s*\))")
_END = re.compile(r"\s*\Z")
_SHAPE = "Write each lattice on one line, like ((('a',0.6,1),('b',0.4,1),),(('c',1.0,1),),)."


def format_plf(lattice: Lattice) -> str:
    """One line, which is empty for an empty lattice."""
    nodes = "".join(
        f"({''.join(_format_edge(edge, node) for edge in edges)}),"
        for node, edges in enumerate(lattice.nodes)
    )
    return f"({nodes})" if nodes else ""


def _format_edge(edge: Edge, node: int) -> str:
    word = edge.word.replace("\\", "\\\\").replace("'", "\\'")
    probability = float(f"{math.exp(edge.log_probability):.6g}")
    return f"('{word}',{probability},{edge.end - node}),"


def read_plf(file: File, encoding: str = "utf-8") -> Iterator[Lattice]:
    """Stream one lattice for each line."""
    warned = False
    for number, line in enumerate(read_lines(file, encoding), 1):
        if not warned and "'*EPS*'" in line:
            logger.warning("%s:%d: *EPS* is read as a word, not as an empty edge", file, number)
            warned = True
        yield parse_plf(line, file, number)


def parse_plf(line: str, file: File | None = None, number: int | None = None) -> Lattice:
    """The lattice on one line. `file` and `number` say where it is, for errors."""
    if not line.strip():
        return Lattice(())
    scanner = _Scanner(line, file, number)
    nodes: list[tuple[Edge, ...]] = []
    scanner.expect(_OPEN, "'('")
    while not scanner.take(_CLOSE):
        scanner.expect(_OPEN, "a node or ')'")
        edges = []
        while not scanner.take(_CLOSE):
            edges.append(_parse_edge(scanner, len(nodes)))
        if not edges:
            raise scanner.error(f"node {len(nodes)} has no edge", "Leave out dead ends.")
        nodes.append(tuple(edges))
    scanner.expect(_END, "the end of the line")
    for node, leaving in enumerate(nodes):
        if not all(node < edge.end <= len(nodes) for edge in leaving):
            remedy = f"Its distance must be from 1 to {len(nodes) - node}."
            raise scanner.error(f"an edge of node {node} leads to no later node", remedy)
    return Lattice(tuple(nodes))


class _Scanner:
    def __init__(self, line: str, file: File | None, number: int | None) -> None:
        self.line, self.file, self.number, self.position = line, file, number, 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.line, self.position):
            self.position = match.end()
        return match

    def expect(self, pattern: re.Pattern[str], what: str) -> re.Match[str]:
        if match := self.take(pattern):
            return match
        raise self.error(f"expected {what} at column {self.position + 1} of the lattice", _SHAPE)

    def error(self, cause: str, remedy: str) -> DataError:
        return DataError(cause, remedy, self.file, self.number)


def _parse_edge(scanner: _Scanner, node: int) -> Edge:
    scanner.expect(_OPEN, "an edge or ')'")
    word = re.sub(r"\\(.)", r"\1", scanner.expect(_WORD, "a word in quotes")[1][1:-1])
    probability = float(scanner.expect(_NUMBER, "a probability")[1])
    distance = int(scanner.expect(_DISTANCE, "a distance, after just one score,")[1])
    scanner.expect(_CLOSE, "')'")
    if not word.strip():
        raise scanner.error(f"an edge of node {node} has no word", "Remove empty edges.")
    if not 0 <= probability < math.inf:
        remedy = "Give probabilities, not their logarithms."
        raise scanner.error(f"an edge of node {node} has the probability {probability}", remedy)
    return Edge(word, node + distance, math.log(probability) if probability else _LOWEST_LOG)

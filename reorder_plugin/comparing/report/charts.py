"""The report's charts, as SVG."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reorder_plugin.comparing.config import BASELINE, CEILING
from reorder_plugin.comparing.report.tables import (
    Results,
    System,
    by_order,
    by_translator,
    has_curves,
    label,
    links_label,
)

_STYLE: dict[Any, object] = {
    "svg.fonttype": "none",  # The browser sets the text, so it needs no font of ours.
    "svg.hashsalt": "report",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_PALETTE = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #882255 #999933 #332288 #44aa99"
_LABEL = 24
Colours = dict[str, str]


def charts(results: Results) -> dict[str, str]:
    """By their captions."""
    colours, drawn, tau = _colours(results), {}, f"{links_label(results)} τ"
    for name, systems in by_translator(results).items():
        drawn[f"Ranking with 95% intervals: {name}"] = _svg(_ranking, systems, colours)
        if has_curves(systems):
            drawn[f"Dev BLEU in training: {name}"] = _svg(_curves, systems, colours)
        if systems[0]["at_best_limit"]:
            drawn[f"BLEU against the distortion limit: {name}"] = _svg(_limits, systems, colours)
        drawn[f"{tau} against BLEU: {name}"] = _svg(_tau_against_bleu, systems, colours)
    return drawn or {f"{tau}, ranked": _svg(_ranking_by_tau, by_order(results), colours)}


def _colours(results: Results) -> Colours:
    palette, names = _PALETTE.split(), dict.fromkeys(s["reorderer"] for s in results["systems"])
    chosen = {name: palette[index % len(palette)] for index, name in enumerate(names, -1)}
    return {**chosen, BASELINE: "#222222", CEILING: "#999999"}


def _svg(
    draw: Callable[[Axes, list[System], Colours], None], systems: list[System], colours: Colours
) -> str:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, stream = (
            Figure((5, max(3.2, 0.25 * len(systems))), layout="constrained"),
            io.StringIO(),
        )
        draw(figure.add_subplot(), systems, colours)
        figure.savefig(
            stream, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    return stream.getvalue()[stream.getvalue().index("<svg") :]


def _rows(axes: Axes, systems: list[System], quantity: str) -> None:
    axes.set_yticks(range(len(systems)), list(map(_short_label, systems)))
    axes.set(xlabel=quantity, ylim=(len(systems) - 0.5, -0.5))


def _ranking(axes: Axes, systems: list[System], colours: Colours) -> None:
    for row, system in enumerate(systems):
        colour = colours[system["reorderer"]]
        axes.plot(system["bootstrap"]["interval"], [row, row], color=colour)
        axes.plot(system["mean"]["bleu"], row, "o", color=colour)
        if system["baseline"]:
            axes.axvline(system["mean"]["bleu"], color=colour, linewidth=0.6, linestyle=":")
    _rows(axes, systems, "BLEU on tokens")


def _ranking_by_tau(axes: Axes, systems: list[System], colours: Colours) -> None:
    for row, system in enumerate(systems):
        axes.plot(system["tau"], row, "o", color=colours[system["reorderer"]])
    _rows(axes, systems, "τ")


def _tau_against_bleu(axes: Axes, systems: list[System], colours: Colours) -> None:
    systems = [system for system in systems if not system["members"]]
    for system in systems:
        axes.plot(system["tau"], system["mean"]["bleu"], "o", color=colours[system["reorderer"]])
    axes.set(xlabel="τ", ylabel="BLEU on tokens")
    _legend(axes, systems)


def _limits(axes: Axes, systems: list[System], colours: Colours) -> None:
    for system in systems:
        points = system["by_distortion_limit"]
        limits, scores = list(map(int, points)), [point["bleu"] for point in points.values()]
        line = "--" if system["ceiling"] else "-"
        axes.plot(limits, scores, f".{line}", color=colours[system["reorderer"]])
    ticks = sorted({int(limit) for system in systems for limit in system["by_distortion_limit"]})
    axes.set(xlabel="Distortion limit", ylabel="BLEU on tokens", xticks=ticks)
    _legend(axes, systems)


def _curves(axes: Axes, systems: list[System], colours: Colours) -> None:
    for number in range(len(systems[0]["seeds"])):  # The legend takes the first seed's lines.
        for system in systems:
            updates, scores = zip(*system["seeds"][number]["dev_curve"], strict=True)
            axes.plot(updates, scores, ".-", ms=3, lw=1, color=colours[system["reorderer"]])
    axes.set(xlabel="Updates", ylabel="Dev BLEU")
    _legend(axes, systems)


def _legend(axes: Axes, systems: list[System]) -> None:
    labels = list(map(_short_label, systems))
    lines = axes.lines[: len(labels)]
    axes.legend(lines, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _short_label(system: System) -> str:
    """A model's whole path would leave no room for the chart."""
    text = label(system)
    return text if len(text) <= _LABEL else f"…{text[1 - _LABEL :]}"

"""The results as tables of plain text cells."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

Results = Mapping[str, Any]
System = Mapping[str, Any]
_NOTHING = "–"


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""


def label(system: System) -> str:
    marks = " (baseline)" * system["baseline"] + " (ceiling)" * system["ceiling"]
    return f"{system['reorderer']}{marks}"


def by_translator(results: Results) -> dict[str, list[System]]:
    """Each translator's systems, the best first."""
    groups: dict[str, list[System]] = {}
    for system in results["systems"]:
        if system["bleu"] is not None:
            groups.setdefault(system["translator"], []).append(system)
    return {name: sorted(group, key=lambda s: -s["mean"]["bleu"]) for name, group in groups.items()}


def by_order(results: Results) -> list[System]:
    """One system for each reorderer, the best first."""
    systems = {system["reorderer"]: system for system in results["systems"]}
    return sorted(systems.values(), key=lambda system: -system["tau"])


def headline_tables(results: Results) -> list[Table]:
    return [_order(results), *(_bleu(*group) for group in by_translator(results).items())]


def detail_tables(results: Results) -> list[Table]:
    tables = [_distances(results)] if results["systems"][0]["dependency_distances"] else []
    for name, systems in by_translator(results).items():
        tables += [_other_metrics(name, systems), _subsets(name, systems)]
        tables += [_limits(name, systems)] if systems[0]["by_distortion_limit"] else []
    return tables


def _table(
    title: str,
    systems: list[System],
    columns: Mapping[str, Callable[[System], str]],
    note: str = "",
) -> Table:
    rows = [[label(system), *(cell(system) for cell in columns.values())] for system in systems]
    return Table(title, ["Reorderer", *columns], rows, note)


def _number(form: str, *keys: str) -> Callable[[System], str]:
    """A column that shows the value under these nested keys."""

    def cell(system: Any) -> str:
        for key in keys:
            system = system and system[key]
        return _NOTHING if system is None else format(system, form)

    return cell


def _order(results: Results) -> Table:
    columns = {
        "FRS": _number(".2f", "frs"),
        "τ": _number(".2f", "tau"),
        "Crossings": _number(".2f", "crossings"),
        "Exact %": _number(".1f", "exact_match"),
        "Changed %": _number(".1f", "changed"),
        "Sentences/s": _number(",.0f", "sentences_a_second"),
    }
    seen = results["test_sentences_seen_in_training"]
    note = f"{seen} of the {results['test_sentences']} test sentences also occur in training."
    return _table(
        f"Word order on {results['corpus']}", by_order(results), columns, note * bool(seen)
    )


def _distances(results: Results) -> Table:
    limits = results["systems"][0]["dependency_distances"]
    columns = {f"≤ {limit}": _number(".1f", "dependency_distances", limit) for limit in limits}
    return _table("Per cent of words within a distance of their head", by_order(results), columns)


def _bleu(translator: str, systems: list[System]) -> Table:
    def against_baseline(cell: Callable[[System], str]) -> Callable[[System], str]:
        return lambda system: _NOTHING if system["baseline"] else cell(system)

    def span(form: str, interval: list[float] | None) -> str:
        return f"{interval[0]:{form}} to {interval[1]:{form}}" if interval else _NOTHING

    columns = {
        "BLEU": _number(".2f", "mean", "bleu"),
        "SD": _number(".2f", "deviation", "bleu"),
        "Gain": against_baseline(_number("+.2f", "bootstrap", "gain")),
        "95% interval": against_baseline(lambda s: span("+.2f", s["bootstrap"]["gain_interval"])),
        "p": against_baseline(_number(".3f", "bootstrap", "p_value")),
        "Wins:losses": against_baseline(lambda s: "{wins}:{losses}".format(**s["sign_test"])),
        "Wins %": against_baseline(lambda s: span(".1f", s["sign_test"]["interval"])),
    }
    seeds = len(systems[0]["seeds"])
    note = f"Mean of {seeds} seeds. " * (seeds > 1) + systems[0]["signatures"]["bleu"]
    return _table(f"Translation: {translator}", systems, columns, note)


def _other_metrics(translator: str, systems: list[System]) -> Table:
    names = {
        "character_bleu": "Char BLEU",
        "chrf": "chrF",
        "ter": "TER",
        "ribes": "RIBES",
        "f_measure": "F-measure",
        "decoding_seconds": "Decoding s",
    } | ({"dev_bleu": "Dev BLEU"} if "dev_bleu" in systems[0]["mean"] else {})
    columns = {title: _number(".2f", "mean", name) for name, title in names.items()}
    signatures = systems[0]["signatures"]
    note = "  ".join(f"{names[name]}: {signatures[name]}" for name in names if name in signatures)
    return _table(f"Other metrics: {translator}", systems, columns, note)


def _subsets(translator: str, systems: list[System]) -> Table:
    lengths = systems[0]["by_length"]
    columns = {f"{name} words": _number(".2f", "by_length", name, "bleu") for name in lengths}
    columns |= {
        "Changed sentences": _number("d", "on_changed", "sentences"),
        "BLEU there": _number(".2f", "on_changed", "bleu"),
        "Baseline there": _number(".2f", "on_changed", "baseline_bleu"),
    }
    return _table(f"BLEU by length, and on changed sentences: {translator}", systems, columns)


def _limits(translator: str, systems: list[System]) -> Table:
    limits = systems[0]["by_distortion_limit"]
    columns = {limit: _number(".2f", "by_distortion_limit", limit, "bleu") for limit in limits}
    note = "With the first seed's weights, which are not tuned again for each limit."
    return _table(f"BLEU by distortion limit: {translator}", systems, columns, note)

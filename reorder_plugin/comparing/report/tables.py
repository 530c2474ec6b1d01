"""The results as tables of plain text cells."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from reorder_plugin.comparing.config import PERMUTED, PHRASAL

Results = Mapping[str, Any]
System = Mapping[str, Any]
_NOTHING = "–"
_FAVOURS = "favour a reorderer that learned from the same aligner, so judge by BLEU."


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
    systems = {
        system["reorderer"]: system for system in results["systems"] if not system["members"]
    }
    return sorted(systems.values(), key=lambda system: -system["tau"])


def headline_tables(results: Results) -> list[Table]:
    """BLEU comes first, since the order scores can mislead."""
    groups, tables = by_translator(results), []
    for name, systems in groups.items():
        tables += [_standard(name, systems)] if systems[0]["standard"] else []
        tables.append(_bleu(name, systems))
        tables += [_best_limits(name, systems)] if systems[0]["at_best_limit"] else []
        tables += [_training(name, systems)] if has_curves(systems) else []
    tables += [_links(groups)] if PHRASAL in groups and PERMUTED in groups else []
    return [*tables, _order(results)]


def has_curves(systems: list[System]) -> bool:
    return all(seed.get("dev_curve") for system in systems for seed in system["seeds"])


def links_label(results: Results) -> str:
    """Of those that the test set's orders are scored against."""
    return "Corpus" if under(results, ["setup", "order_links"]) == "corpus" else "Automatic"


def detail_tables(results: Results) -> list[Table]:
    tables = [_distances(results)] if results["systems"][0]["dependency_distances"] else []
    for name, systems in by_translator(results).items():
        tables += [_other_metrics(name, systems), _subsets(name, systems)]
        tables += [_limits(name, systems)] if systems[0]["at_best_limit"] else []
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

    def cell(system: System) -> str:
        value = under(system, keys)
        return _NOTHING if value is None else format(value, form)

    return cell


def under(figures: Any, keys: Iterable[str]) -> Any:
    """The value under these nested keys, or None."""
    for key in keys:
        figures = figures and figures.get(key)
    return figures


def _order(results: Results) -> Table:
    systems, human, links = by_order(results), {}, links_label(results)
    if any(system["human"] for system in systems):
        human = {
            "Human FRS": _number(".2f", "human", "frs"),
            "Human τ": _number(".2f", "human", "tau"),
        }
    columns = {
        **human,
        f"{links} FRS": _number(".2f", "frs"),
        f"{links} τ": _number(".2f", "tau"),
        "Crossings": _number(".2f", "crossings"),
        "Exact %": _number(".1f", "exact_match"),
        "Changed %": _number(".1f", "changed"),
        "Sentences/s": _number(",.0f", "sentences_a_second"),
    }
    notes = [f"The automatic scores are against an aligner's links. They {_FAVOURS}"]
    if links == "Corpus":
        notes = [f"The corpus brought its own links. If an aligner made them, they {_FAVOURS}"]
    if human:
        scored = results["systems"][0]["human"]["scored"]
        notes.insert(0, f"The human scores are on {scored} other sentences, which people aligned.")
    return _table(f"Word order on {results['corpus']}", systems, columns, " ".join(notes))


def _distances(results: Results) -> Table:
    limits = results["systems"][0]["dependency_distances"]
    columns = {f"≤ {limit}": _number(".1f", "dependency_distances", limit) for limit in limits}
    return _table("Per cent of words within a distance of their head", by_order(results), columns)


def _against_baseline(cell: Callable[[System], str]) -> Callable[[System], str]:
    return lambda system: _NOTHING if system["baseline"] else cell(system)


def _span(form: str, *keys: str) -> Callable[[System], str]:
    def cell(system: System) -> str:
        interval = under(system, keys)
        return f"{interval[0]:{form}} to {interval[1]:{form}}" if interval else _NOTHING

    return _against_baseline(cell)


def _gain(*keys: str) -> dict[str, Callable[[System], str]]:
    """The columns of the bootstrap under these keys."""
    return {
        "Gain": _against_baseline(_number("+.2f", *keys, "bootstrap", "gain")),
        "95% interval": _span("+.2f", *keys, "bootstrap", "gain_interval"),
    }


def _standard(translator: str, systems: list[System]) -> Table:
    first = systems[0]["standard"]
    columns = {
        "BLEU": _number(".2f", "standard", "mean", "bleu"),
        **_gain("standard"),
        "chrF": _number(".2f", "standard", "mean", "chrf"),
        "chrF gain": _against_baseline(_number("+.2f", "standard", "chrf_bootstrap", "gain")),
        "chrF interval": _span("+.2f", "standard", "chrf_bootstrap", "gain_interval"),
    }
    if first["at_best_limit"]:
        best = _gain("standard", "at_best_limit").values()
        columns |= dict(zip(["Gain, best limits", "Interval, best limits"], best, strict=True))
    note = f"{_coverage(systems[0])}BLEU: {first['signature']} chrF: {first['chrf_signature']}"
    ranked = sorted(systems, key=lambda system: -system["standard"]["mean"]["bleu"])
    return _table(f"Standard scores, detokenised: {translator}", ranked, columns, note)


def _training(translator: str, systems: list[System]) -> Table:
    def each_seed(text: Callable[[Mapping[str, Any]], str]) -> Callable[[System], str]:
        return lambda system: " / ".join(map(text, system["seeds"]))

    def reached(seed: Mapping[str, Any]) -> str:
        return (
            "never" if seed["updates_to_baseline"] is None else f"{seed['updates_to_baseline']:,}"
        )

    columns = {
        "Updates": each_seed(lambda seed: f"{seed['updates']:,}"),
        "Converged": each_seed(lambda seed: "yes" if seed["converged"] else "no"),
        "Updates to the baseline's best": each_seed(reached),
    }
    note = "One figure for each seed. The last column is by dev BLEU, against the same seed."
    return _table(f"Training: {translator}", systems, columns, note)


def _bleu(translator: str, systems: list[System]) -> Table:
    columns = {
        "BLEU": _number(".2f", "mean", "bleu"),
        "SD": _number(".2f", "deviation", "bleu"),
        **_gain(),
        "p": _against_baseline(_number(".3f", "bootstrap", "p_value")),
        "Wins:losses": _against_baseline(lambda s: "{wins}:{losses}".format(**s["sign_test"])),
        "Wins %": _span(".1f", "sign_test", "interval"),
    }
    if len({system["distortion_limit"] for system in systems}) > 1:
        columns = {"Limit": _number("d", "distortion_limit"), **columns}
    note = _coverage(systems[0]) + systems[0]["signatures"]["bleu"]
    return _table(f"Translation: {translator}, on tokens", systems, columns, note)


def _coverage(system: System) -> str:
    comparisons = system["bootstrap"].get("comparisons")  # Version 1 has none.
    if comparisons is None or len(system["seeds"]) == 1:
        note = "The intervals leave out the luck of the seeds"
    else:
        note = "The intervals cover sentences and seeds"
    together = f", and hold for the {comparisons} systems together" * ((comparisons or 1) > 1)
    seeds = len(system["seeds"])
    return f"Mean of {seeds} seeds. " * (seeds > 1) + f"{note}{together}. "


def _best_limits(translator: str, systems: list[System]) -> Table:
    columns = {
        "Limit": _number("d", "at_best_limit", "distortion_limit"),
        "BLEU": _number(".2f", "at_best_limit", "bleu"),
        **_gain("at_best_limit"),
    }
    ranked = sorted(systems, key=lambda system: -system["at_best_limit"]["bleu"])
    note = "Each system has the distortion limit that does best on dev, and so has the baseline."
    return _table(f"Best against best: {translator}, on tokens", ranked, columns, note)


def _links(groups: Mapping[str, list[System]]) -> Table:
    permuted = {system["reorderer"]: system for system in groups[PERMUTED]}
    systems: list[System] = [
        {**system, "permuted": permuted[system["reorderer"]]} for system in groups[PHRASAL]
    ]
    columns = {
        "BLEU, permuted": _number(".2f", "permuted", "mean", "bleu"),
        "Gain, permuted": _gain("permuted")["Gain"],
        "BLEU, new": _number(".2f", "mean", "bleu"),
        "Gain, new": _gain()["Gain"],
    }
    note = "Permuted links were made in the original order, and new ones in each system's own."
    return _table("Permuted links against new ones", systems, columns, note)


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
        **{f"{name} there": cell for name, cell in _gain("on_changed").items()},
    }
    return _table(f"BLEU by length, and on changed sentences: {translator}", systems, columns)


def _limits(translator: str, systems: list[System]) -> Table:
    limits = sorted({key for each in systems for key in each["by_distortion_limit"]}, key=int)
    columns = {limit: _number(".2f", "by_distortion_limit", limit, "bleu") for limit in limits}
    note = "Each limit is tuned by itself, with each seed."
    return _table(f"BLEU by distortion limit: {translator}", systems, columns, note)

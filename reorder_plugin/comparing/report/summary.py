"""What a report opens with: a plain sentence on each system, and how it was measured."""

from collections.abc import Iterator, Mapping
from typing import Any

from reorder_plugin.comparing.report.tables import Results, System, by_translator

_SURVIVAL = {
    "helps": "the gain survives",
    "has no clear effect": "no clear gain is left",
    "does harm": "the gain turns into a loss",
}


def verdict(system: System, results: Results) -> str:
    """By the standard BLEU where there is one, and as the mean over seeds."""
    name = system["reorderer"]
    if system["bleu"] is None:
        links = (
            "people's"
            if system["human"]
            else "the corpus's"
            if _has_links(results)
            else "automatic"
        )
        ours, theirs = (
            (s["human"] if system["human"] else s) for s in (system, results["systems"][0])
        )
        before = f", where the original order has {theirs['frs']:.1f}" * (not system["baseline"])
        return (
            f"{name} was not translated, and scores {ours['frs']:.1f} FRS by {links} links{before}."
        )
    groups, figures = by_translator(results), system.get("standard") or system
    where = f" in the {system['translator']} system" * (len(groups) > 1)
    if system["baseline"]:
        return f"The original order scores {figures['mean']['bleu']:.2f} BLEU{where}."
    effect, test = _effect(figures["bootstrap"]), figures["bootstrap"]
    said = f"{name} {effect}{where}: {test['gain']:+.2f} BLEU (95% interval {_span(test)})"
    baseline = next(each for each in groups[system["translator"]] if each["baseline"])
    widest = (baseline.get("at_widest_limit") or baseline)["distortion_limit"]
    if widest != baseline["distortion_limit"]:
        test = figures["at_widest_limit"]["bootstrap"]
        there = _SURVIVAL[_effect(test)] if effect == "helps" else f"it {_effect(test)}"
        said += f", and at the widest distortion limit, {widest}, {there}"
        said += f": {test['gain']:+.2f} ({_span(test)})"
    return (
        said + ", but not every model converged" * any(map(_unconverged, (system, baseline))) + "."
    )


def cautions(results: Results) -> Iterator[str]:
    for system in results["systems"]:
        if seeds := _unconverged(system):
            which = f"the {system['translator']} of {system['reorderer']} (seed {_listed(seeds)})"
            yield f"{which} had not converged, so a part of any gain may be only faster learning"
    if seen := results["test_sentences_seen_in_training"]:
        yield f"{seen} of the {results['test_sentences']} test sentences also occur in training"


def setup_lines(results: Results) -> dict[str, str]:
    """By their headings. The results of earlier versions have none."""
    if not (setup := results["setup"]):
        return {}
    tools = {
        side: name.replace("none", "it came tokenised")
        for side, name in setup["tokenizers"].items()
    }
    encoder = f", informed by {setup['align_encoder']}" if setup["align_encoder"] else ""
    limits = setup["distortion_limits"]
    lines = {
        "Pairs": "{train:,} for training, {dev:,} for tuning, {test:,} for testing".format(
            **setup["pairs"]
        ),
        "Tokenisers": "source: {source}; target: {target}".format(**tools),
        "Aligner": f"{setup['aligner']}{encoder}",
        "Translators": _listed(setup["translators"]) or "none",
        "Distortion limits": limits and _listed([f"{limits[0]} for the main figures", *limits[1:]]),
        "Seeds": setup["translators"] and _listed(setup["seeds"]),
        "BLEU": setup["translators"] and _basis(setup),
        "Models": "Each one was used as it was given, or trained here.",
    }
    if setup["retrained"]:
        lines["Models"] = (
            f"A retrained copy stood in for {_listed(setup['retrained'])}: the original had seen"
            " the test set. The copy has the same settings."
        )
    return {heading: text for heading, text in lines.items() if text}


def _basis(setup: Mapping[str, Any]) -> str:
    if not setup["raw_references"]:
        return (
            "On tokens only, because the corpus is tokenised and has no raw references."
            " It cannot be compared with published scores."
        )
    case = " The training targets are in lower case, which counts against every system."
    return "Detokenised and cased, against the untouched references." + case * setup["lower_case"]


def _has_links(results: Results) -> bool:
    return bool(results["setup"] and results["setup"]["order_links"] == "corpus")


def _unconverged(system: System) -> list[int]:
    return [each["seed"] for each in system.get("seeds", ()) if each.get("converged") is False]


def _effect(test: Mapping[str, Any]) -> str:
    low, high = test["gain_interval"]
    return "helps" if low > 0 else "does harm" if high < 0 else "has no clear effect"


def _span(test: Mapping[str, Any]) -> str:
    return "{:+.2f} to {:+.2f}".format(*test["gain_interval"])


def _listed(items: list[Any]) -> str:
    return ", ".join(map(str, items))

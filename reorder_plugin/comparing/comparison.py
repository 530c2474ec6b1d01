"""The results of a comparison, as `results.json` holds them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reorder_plugin.comparing.report.rendering import summary_html, summary_text, to_html, to_text
from reorder_plugin.comparing.report.summary import verdict
from reorder_plugin.comparing.report.tables import by_translator, headline_tables, under
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, import_extra
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.files.model_folder import check_format_version

RESULTS_NAME = "results.json"
FORMAT_VERSION = 3
_SINCE_VERSION_1 = "human members distortion_limit at_best_limit at_widest_limit standard"
_LABELS = "reorderer", "translator", "baseline", "ceiling"
_COLUMNS = {
    **{name: name for name in _LABELS},
    **{name: f"mean {name}" for name in ("bleu", "chrf", "ribes", "dev_bleu")},
    "gain": "bootstrap gain",
    "gain_interval": "bootstrap gain_interval",
    "gain_at_best_limit": "at_best_limit bootstrap gain",
    "standard_bleu": "standard mean bleu",
    "standard_chrf": "standard mean chrf",
    "standard_gain": "standard bootstrap gain",
    **{name: name for name in ("frs", "tau")},
    **{f"human_{name}": f"human {name}" for name in ("frs", "tau")},
    "verdict": "verdict",
}


@dataclass(frozen=True)
class Comparison:
    """It prints as its main tables and its verdicts, in a terminal and in Jupyter.

    Args:
        results: What `results.json` holds.

    >>> config = {"corpus": "corpus-en-ja", "reorderers": ["precedence"], "translators": ["none"]}
    >>> _ = compare(config, "orders")
    >>> list(Comparison.load("orders").frame()["reorderer"])
    ['none', 'precedence', 'oracle']
    """

    results: dict[str, Any]

    @classmethod
    @checks_types
    def load(cls, folder: File) -> "Comparison":
        """From the `folder` of a comparison, or from its results file. Any version will do."""
        file = Path(folder) if Path(folder).is_file() else Path(folder, RESULTS_NAME)
        try:
            results = dict(json.loads("\n".join(read_lines(file))))
            check_format_version(results.get("format_version"), FORMAT_VERSION, file)
            return cls(results if results["format_version"] == FORMAT_VERSION else judged(results))
        except (ValueError, TypeError, LookupError, RecursionError) as error:
            raise DataError("the results are damaged", "Run the comparison again.", file) from error

    @property
    def systems(self) -> list[dict[str, Any]]:
        """The figures of each reorderer with each translator."""
        return list(self.results["systems"])

    def frame(self) -> Any:
        """A pandas table with a row for each system. Its scores are means over the seeds."""
        rows = [
            {column: under(system, keys.split()) for column, keys in _COLUMNS.items()}
            for system in self.systems
        ]
        for row in rows:
            row["gain_low"], row["gain_high"] = row.pop("gain_interval") or (None, None)
        frame = import_extra("pandas", "notebooks").DataFrame(rows)
        return frame.astype({name: float for name in frame if name not in (*_LABELS, "verdict")})

    def __str__(self) -> str:
        """A terminal shows the end, so there the verdicts come last."""
        tables = map(to_text, headline_tables(self.results))
        return "\n\n".join([*tables, summary_text(self.results)])

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.systems)} systems on {self.results['corpus']}>"

    def _repr_html_(self) -> str:
        return summary_html(self.results) + "".join(map(to_html, headline_tables(self.results)))


def judged(results: dict[str, Any]) -> dict[str, Any]:
    """Add what follows from the figures. What an earlier version did not measure is None."""
    results.setdefault("setup", None)
    for system in results["systems"]:
        system |= {key: system.get(key) for key in _SINCE_VERSION_1.split()}
    for systems in by_translator(results).values():
        baseline = next(each for each in systems if each["baseline"])
        for system in systems:
            for ours, theirs in zip(system["seeds"], baseline["seeds"], strict=True):
                if ours.get("dev_curve") and theirs.get("dev_curve"):
                    best = max(bleu for _, bleu in theirs["dev_curve"])
                    reached = (update for update, bleu in ours["dev_curve"] if bleu >= best)
                    ours["updates_to_baseline"] = next(reached, None)
    for system in results["systems"]:
        system["verdict"] = verdict(system, results)
    return results

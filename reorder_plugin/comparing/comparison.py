"""The results of a comparison, as `results.json` holds them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reorder_plugin.comparing.report.rendering import to_html, to_text
from reorder_plugin.comparing.report.tables import headline_tables
from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File, read_lines
from reorder_plugin.files.model_folder import check_format_version

RESULTS_NAME = "results.json"
FORMAT_VERSION = 2
_SINCE_VERSION_2 = "human", "members", "distortion_limit", "at_best_limit"


@dataclass(frozen=True)
class Comparison:
    """It prints as its main tables, in a terminal and in Jupyter."""

    results: dict[str, Any]

    @classmethod
    def load(cls, folder: File) -> "Comparison":
        file = Path(folder, RESULTS_NAME)
        try:
            results = dict(json.loads("\n".join(read_lines(file))))
        except (ValueError, TypeError, RecursionError) as error:
            raise DataError("the results are damaged", "Run the comparison again.", file) from error
        check_format_version(results.get("format_version"), FORMAT_VERSION, file)
        if results["format_version"] == 1:
            for system in results.get("systems", ()):
                system.update(dict.fromkeys(_SINCE_VERSION_2))
        return cls(results)

    @property
    def systems(self) -> list[dict[str, Any]]:
        """The figures of each reorderer with each translator."""
        return list(self.results["systems"])

    def __str__(self) -> str:
        return "\n\n".join(map(to_text, headline_tables(self.results)))

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.systems)} systems on {self.results['corpus']}>"

    def _repr_html_(self) -> str:
        return "".join(map(to_html, headline_tables(self.results)))

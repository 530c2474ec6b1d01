"""Table 4 of Xu et al. (2009): phrasal and hierarchical systems, with and without pre-ordering.

    python benchmarks/xu_table.py RESULTS [--translator hierarchical] [--seeds 1 2] [CORPUS...]

It runs a part of each corpus's experiment in RESULTS/CORPUS, where `reorder compare` with the whole
config finds those steps done. The corpora are looked for under $REORDER_DATA.
"""

import argparse
import logging
from pathlib import Path

from reorder_plugin import compare
from reorder_plugin.formats.yaml_file import read_mapping

CORPORA = "kyoto-20k-en-ja", "pydocs-en-ko", "mixed-en-hi", "news-en-tr"
EXPERIMENTS = Path(__file__).parents[1] / "configs" / "experiments"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("corpora", nargs="*", default=CORPORA)
    parser.add_argument("--translator", default="phrasal", choices=["phrasal", "hierarchical"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    logging.basicConfig(format="%(message)s")
    logging.getLogger("reorder_plugin").setLevel(logging.INFO)
    for corpus in arguments.corpora:
        whole = read_mapping(EXPERIMENTS / f"{corpus}.yaml")
        part = {
            "corpus": whole["corpus"],
            "reorderers": ["precedence", {"name": "pointer", "align_after": "precedence"}],
            "ceiling": False,
            "translators": [arguments.translator],
            "seeds": arguments.seeds,
            "phrasal": whole["phrasal"] | {"other_distortion_limits": []},
        }
        for system in compare(part, arguments.results / corpus, jobs=arguments.jobs).systems:
            mean, (low, high) = system["mean"], system["bootstrap"]["gain_interval"]
            print(
                f"{corpus}, {system['reorderer']}: BLEU {mean['bleu']:.2f},"
                f" gain {system['bootstrap']['gain']:+.2f} ({low:+.2f} to {high:+.2f}),"
                f" chrF {mean['chrf']:.2f}, {mean['decoding_seconds']:.1f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()

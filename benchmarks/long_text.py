"""The original order, the hand-written rules and the pointer, on the corpora of long text.

    python benchmarks/long_text.py RESULTS [CORPUS...] [--translator hierarchical] [--seeds 1 2]

It runs a part of each corpus's experiment in RESULTS/CORPUS, where `reorder compare` with the whole
config finds those steps done. The corpora are looked for under $REORDER_DATA.
"""

import argparse
import logging
from pathlib import Path

from reorder_plugin import compare
from reorder_plugin.files.yaml_file import read_mapping

CORPORA = "kyoto-20k-en-ja", "pydocs-en-ko", "mixed-en-hi", "news-en-tr", "news-de-en"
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
        rules, *others = whole["reorderers"]
        pointer = next(e for e in others if (e if isinstance(e, str) else e["name"]) == "pointer")
        part = {
            "corpus": whole["corpus"],
            "reorderers": [rules, pointer],
            "ceiling": False,
            "translators": [arguments.translator],
            "seeds": arguments.seeds,
            "phrasal": whole["phrasal"] | {"other_distortion_limits": []},
        }
        print(corpus, flush=True)
        for system in compare(part, arguments.results / corpus, jobs=arguments.jobs).systems:
            row = "BLEU {bleu:.2f}, chrF {chrf:.2f}, {decoding_seconds:.1f} s"
            if not system["baseline"]:
                row += ", gain {gain:+.2f} ({gain_interval[0]:+.2f} to {gain_interval[1]:+.2f})"
            figures = system["bootstrap"] | system["mean"]
            print(f"  {system['reorderer']}: {row.format(**figures)}", flush=True)


if __name__ == "__main__":
    main()

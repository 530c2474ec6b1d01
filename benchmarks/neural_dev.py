"""Dev BLEU of a comparison's Transformers under other settings. It never translates the test set.

    python benchmarks/neural_dev.py CONFIG OUTPUT 'model: nat' 'model: nat, dropout: 0.2' ...

Each argument changes the config's `transformer` section, and trains every system with one seed.
With none, the section stays as it is. `reorder compare CONFIG -o OUTPUT` later finds the models
that it needs.
"""

import argparse
import logging
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path

import yaml

from reorder_plugin.comparing.cache import CACHE_NAME, Cache
from reorder_plugin.comparing.config import read_experiment
from reorder_plugin.comparing.corpus import SharedCorpus
from reorder_plugin.comparing.orders import OrderMaker
from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.comparing.transformer_translator import TransformerTranslator
from reorder_plugin.comparing.translators import Workbench
from reorder_plugin.core.settings import build_settings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config")
    parser.add_argument("output", type=Path)
    parser.add_argument("changes", nargs="*", default=[""])
    parser.add_argument("--only", nargs="+", metavar="REORDERER", help="such as none")
    parser.add_argument("--seed", type=int, help="by default, the config's first")
    arguments = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    experiment, paths, objects = read_experiment(arguments.config)
    cache = Cache(arguments.output.resolve() / CACHE_NAME)
    corpus = SharedCorpus(experiment.corpus, paths, cache, experiment.align_encoder)
    maker = OrderMaker(corpus, paths, objects, cache)
    usual = yaml.safe_load(yaml.safe_dump(asdict(experiment.transformer)))
    entries = [e for e in experiment.entries() if not arguments.only or e.name in arguments.only]
    seed = experiment.seeds[0] if arguments.seed is None else arguments.seed
    for changes in arguments.changes:
        values = usual | yaml.safe_load(f"{{{changes}}}")
        config = build_settings(TransformerConfig, values, arguments.config)
        bench = Workbench(replace(experiment, transformer=config), corpus, cache, jobs=1)
        for entry, mode in product(entries, config.modes):
            found = TransformerTranslator(mode, bench).on_dev(maker.make(entry), seed)
            figures = f"dev BLEU {found['dev_bleu']:.2f}, {found['training']}"
            print(f"{changes} | {entry.name}, {mode}: {figures}", flush=True)


if __name__ == "__main__":
    main()

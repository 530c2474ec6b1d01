"""Test BLEU with one reordered input, with several, and with Elming's lattices.

    python benchmarks/phrasal_inputs.py lattices CORPUS SWAP_RULES
    python benchmarks/phrasal_inputs.py orders CORPUS REORDERER
    python benchmarks/phrasal_inputs.py combinations CORPUS REORDERER...

CORPUS is a folder such as cdt-en-da, with train.align and trees in SPLIT.SOURCE.conllu.gz.
"""

import argparse
import tempfile
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from statistics import mean

import sacrebleu

from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.phrasal.decoder import Decoder
from reorder_plugin.phrasal.settings import PhrasalSettings, SearchSettings, TuningSettings
from reorder_plugin.phrasal.tuning import tune
from reorder_plugin.systems.combination import combine_phrasal
from reorder_plugin.systems.system import PhrasalSystem, Preordering

MONOTONE = PhrasalSettings(search=SearchSettings(distortion_limit=0))
Row = tuple[str, list[list[str]]]
"""A name, and the translations of the test set with each seed."""


class Experiment:
    def __init__(self, corpus: CorpusFolder, seeds: int) -> None:
        self.seeds = range(1, seeds + 1)
        ends = f"{corpus.source}.conllu.gz", corpus.target, "align"
        train, self.dev, test = (
            Bitext(*(corpus.path / f"{split}.{end}" for end in ends))
            for split in ("train", "dev", "test")
        )
        pairs, self.test = list(train), list(test)
        self.decoder = cache(lambda name: Decoder.train(Preordering(name).pairs(pairs)))

    def systems(self, reorderer: str, settings: PhrasalSettings) -> list[PhrasalSystem]:
        preordering, dev = Preordering(reorderer), list(self.dev)
        decoder = self.decoder("none" if settings.lattices else reorderer)
        sources = list(preordering.sources((pair.source for pair in dev), settings))
        references = [pair.target for pair in dev]
        tunings = (TuningSettings(seed=seed) for seed in self.seeds)
        runs = (tune(decoder, sources, references, settings.search, each) for each in tunings)
        return [PhrasalSystem(decoder, run.weights, settings, preordering) for run in runs]

    def outputs(self, systems: Iterable[PhrasalSystem]) -> list[list[str]]:
        return [list(system.translate(pair.source for pair in self.test)) for system in systems]

    def lattices(self, rules: str) -> Iterator[Row]:
        yield "original, monotone", self.outputs(self.systems("none", MONOTONE))
        yield "original, limit 6", self.outputs(self.systems("none", PhrasalSettings()))
        yield "best order, monotone", self.outputs(self.systems(rules, MONOTONE))
        for scoring in ("none", "so", "spto"):
            search = SearchSettings(distortion_limit=0, lattice_scoring=scoring)
            settings = PhrasalSettings(lattices=True, search=search)
            yield f"lattice, scoring {scoring}", self.outputs(self.systems(rules, settings))

    def orders(self, reorderer: str) -> Iterator[Row]:
        for count in (1, 4):
            settings = PhrasalSettings(orders=count, search=MONOTONE.search)
            yield f"{count} best, monotone", self.outputs(self.systems(reorderer, settings))

    def combinations(self, *reorderers: str) -> Iterator[Row]:
        with tempfile.TemporaryDirectory() as name:
            members = {seed: [] for seed in self.seeds}
            for index, reorderer in enumerate(reorderers):
                systems = self.systems(reorderer, PhrasalSettings())
                yield reorderer, self.outputs(systems)
                for seed, system in zip(self.seeds, systems, strict=True):
                    members[seed].append(Path(name, f"{index}-{seed}"))
                    system.save(members[seed][-1])
            for method in ("multi-input", "consensus"):
                combined = (
                    combine_phrasal(folders, self.dev, Path(name, method), method=method, seed=seed)
                    for seed, folders in members.items()
                )
                yield method, self.outputs(combined)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("experiment", choices=["lattices", "orders", "combinations"])
    parser.add_argument("corpus", type=CorpusFolder.find)
    parser.add_argument("reorderers", nargs="+")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    experiment = Experiment(arguments.corpus, arguments.seeds)
    metric = sacrebleu.BLEU(tokenize="none", force=True)
    references = [[str(pair.target) for pair in experiment.test]]
    for name, outputs in getattr(experiment, arguments.experiment)(*arguments.reorderers):
        scores = [metric.corpus_score(output, references).score for output in outputs]
        each = ", ".join(f"{score:.2f}" for score in scores)
        print(f"{name}: {mean(scores):.2f} ({each})", flush=True)


if __name__ == "__main__":
    main()

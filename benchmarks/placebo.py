"""How often a comparison of systems that are all equally good reports a gain or a loss.

    python benchmarks/placebo.py RESULTS [--trials 200]

RESULTS is a finished comparison with two or more seeds. Its baseline's seeds give a better and a
worse translation of each test sentence, and each simulated run takes one of the two at random.
A seed's luck shifts that chance for all its sentences. A system's habit shifts it for one sentence
in all its seeds, as another word order would.
"""

import argparse
from pathlib import Path

import numpy as np

from reorder_plugin import Comparison
from reorder_plugin.files.lines import read_lines
from reorder_plugin.phrasal.bleu import sentence_bleu
from reorder_plugin.scoring.metrics import bleu_counts
from reorder_plugin.scoring.significance import Counts, Resampled, paired_bootstrap

SCENARIOS = (0.0, 0.0), (0.5, 0.0), (0.5, 0.04), (0.5, 0.15)
"""How far a habit goes, and the standard deviation of the luck."""


def worse_and_better(folder: Path) -> Counts:
    """`[2, sentences, counts]`."""
    results = Comparison.load(folder).results
    references = list(read_lines(folder / results["references"]))
    outputs = (read_lines(folder / seed["hypotheses"]) for seed in results["systems"][0]["seeds"])
    runs = np.array([bleu_counts(list(o), references, results["bleu_tokenize"]) for o in outputs])
    ranks = np.argsort([sentence_bleu(run) for run in runs], axis=0)
    return runs[ranks[[0, -1]], np.arange(len(references))].astype(float)


def placebo(
    choices: Counts, seeds: int, habit: float, luck: float, random: np.random.Generator
) -> Resampled:
    sentences = choices.shape[1]
    chance = 0.5 + random.uniform(-habit, habit, sentences) + random.normal(0, luck, (seeds, 1))
    is_better = random.random((seeds, sentences)) < chance
    return Resampled.of(choices[is_better.astype(int), np.arange(sentences)])


def without_seeds(system: Resampled) -> Resampled:
    return Resampled(system.whole.mean(keepdims=True), system.resamples.mean(axis=0, keepdims=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    for name, default in {"trials": 200, "sentences": 1000, "systems": 6, "seeds": 3}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    arguments = parser.parse_args()
    population, random = worse_and_better(arguments.results), np.random.default_rng(1)
    print("Per cent of comparisons with a false alarm\nhabit  seed SD  sentences alone  compare")
    for habit, luck in SCENARIOS:
        rows = []
        for _ in range(arguments.trials):
            test = population[:, random.integers(population.shape[1], size=arguments.sentences)]
            baseline, *others = (
                placebo(test, arguments.seeds, habit, luck, random)
                for _ in range(1 + arguments.systems)
            )
            plain = (paired_bootstrap(without_seeds(s), without_seeds(baseline)) for s in others)
            full = (paired_bootstrap(each, baseline, len(others)) for each in others)
            alarms = [100 * any(test.p_value < 0.05 for test in tests) for tests in (plain, full)]
            rows.append([baseline.whole.var(ddof=1), *alarms])
        variance, alone, ours = np.mean(rows, axis=0)
        print(f"{habit:5}  {variance**0.5:7.2f}  {alone:15.1f}  {ours:7.1f}", flush=True)


if __name__ == "__main__":
    main()

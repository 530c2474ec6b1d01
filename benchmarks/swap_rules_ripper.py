"""Our Ripper beside `wittgenstein` (pip install wittgenstein), on the first sentences of a corpus.

python benchmarks/swap_rules_ripper.py TREES TARGET LINKS SENTENCES SECONDS

`wittgenstein` has no set-valued features, so each feature of a true swap gets a column. That is
less than ours has to search. It is stopped after SECONDS of CPU time.
"""

import signal
import sys
import time
from itertools import islice

import numpy as np
import pandas as pd
import wittgenstein

from reorder_plugin import Bitext
from reorder_plugin.methods.swap_rules.examples import SwapExamples, build_examples
from reorder_plugin.methods.swap_rules.ripper import learn_rules
from reorder_plugin.methods.swap_rules.settings import SwapRuleSettings


def as_columns(examples: SwapExamples) -> pd.DataFrame:
    columns = {}
    for number, slot in enumerate(examples.slots):
        for feature in set(np.unique(slot.table[:, slot.rows[examples.swapped]])) - {0}:
            columns[f"{number}_{feature}"] = (slot.table == feature).any(axis=0)[slot.rows]
    return pd.DataFrame(columns)


def main(trees: str, target: str, links: str, sentences: str, seconds: str) -> None:
    settings = SwapRuleSettings()
    pairs = islice(Bitext(trees, target, links), int(sentences))
    examples = build_examples(pairs, settings.min_swaps)
    table = as_columns(examples)
    print(f"{len(table):,} examples, {examples.swapped.sum()} swaps, {table.shape[1]} columns")
    start = time.process_time()
    rules = learn_rules(examples, settings)
    print(f"ours: {len(rules)} rules in {time.process_time() - start:.2f} s", flush=True)
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_PROF, float(seconds))
    start, peer = time.process_time(), wittgenstein.RIPPER(random_state=settings.seed)
    try:
        peer.fit(table, examples.swapped, pos_class=True)
        print(f"wittgenstein: {len(peer.ruleset_)} rules in {time.process_time() - start:.2f} s")
    except KeyboardInterrupt:
        print(f"wittgenstein: unfinished after {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])

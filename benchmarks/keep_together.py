"""What mending does to orders, by given links, and what it costs.

python benchmarks/keep_together.py TEXT LINKS REORDERER|ORDER_FILE [PARSER]
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from reorder_plugin import load_reorderer, read_sentences, reorder, score, write_reorderings
from reorder_plugin.core.reorderer import Reordering
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.formats.orders import read_orders
from reorder_plugin.zones.layout import layout_of

text, links, method, *parser = sys.argv[1:]
sentences = list(read_sentences(text))


def mended(sentence: Sentence, order: list[int]) -> list[int]:
    """Orders from another tool can only be mended afterwards."""
    if (layout := layout_of(sentence.tokens)) is None:
        return order
    return layout.mended([w for words in layout.sentences() for w in order if w in words])


for together in False, True:
    start = time.process_time()
    if ".order" in method:
        rows = zip(sentences, read_orders(method), strict=True)
        found = [Reordering(s, mended(s, order) if together else order) for s, order in rows]
    else:
        name = parser[0] if parser else None
        found = list(
            reorder(load_reorderer(method), sentences, parser=name, keep_together=together)
        )
    seconds = time.process_time() - start
    with TemporaryDirectory() as folder:
        write_reorderings(orders := Path(folder, "orders"), found, "order")
        result = score(orders, links)
    print(f"keep_together={together}: FRS {result.frs:.1f}, tau {result.tau:.1f}, {seconds:.2f} s")

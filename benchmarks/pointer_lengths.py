"""A model's accuracy and time against sentence length, and how many orders depend on the batch.

Longer inputs are made by joining the sentences of the corpus.
"""

import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence

from reorder_plugin import Reorderer, Sentence, load_reorderer, read_sentences
from reorder_plugin.aligning.metrics import score_orders
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.formats.pharaoh import read_alignments

_SECONDS_TIMED = 1


def joined(pairs: Sequence[SentencePair], size: int) -> Iterator[SentencePair]:
    for start in range(0, len(pairs) - size + 1, size):
        source, target, links = (), (), []
        for pair in pairs[start : start + size]:
            links += [(len(source) + left, len(target) + right) for left, right in pair.links]
            source, target = source + pair.source.tokens, target + pair.target.tokens
        yield SentencePair(Sentence(source), Sentence(target), links)


def report(name: str, model: Reorderer, pairs: Sequence[SentencePair]) -> None:
    if not pairs:
        return
    sentences, rounds, start = [pair.source for pair in pairs], 0, time.process_time()
    while (seconds := time.process_time() - start) < _SECONDS_TIMED:
        orders, rounds = model.orders(sentences), rounds + 1
    words = sum(map(len, sentences))
    scores = (
        score_orders(zip(each, (pair.links for pair in pairs), strict=True))
        for each in (map(sorted, orders), orders)
    )
    shown = "  ".join(f"{each.frs:6.2f} / {each.tau:5.2f}" for each in scores)
    microseconds = 1e6 * seconds / rounds / words
    print(f"{name:<14} {len(pairs):>6} {words / len(pairs):6.1f}  {shown}  {microseconds:9.1f}")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    for name in "model", "source", "target", "links":
        parser.add_argument(name)
    parser.add_argument("--bounds", type=int, nargs="+", default=[1, 7, 10, 1000])
    parser.add_argument("--join", type=int, nargs="*", default=[2, 4, 16, 64])
    parser.add_argument("--alone", type=int, default=500, help="sentences to order one by one")
    args = parser.parse_args()
    # Not a Bitext, which refuses a link beyond the target's end. People's files have a few.
    sides = read_sentences(args.source), read_sentences(args.target)
    pairs = list(map(SentencePair, *sides, read_alignments(args.links)))
    model = load_reorderer(args.model)
    print("               inputs  words       unchanged           model  µs a word")
    report("all", model, pairs)
    for low, high in zip(args.bounds, args.bounds[1:], strict=False):
        report(f"{low} to {high - 1}", model, [p for p in pairs if low <= len(p.source) < high])
    for size in args.join:
        report(f"{size} joined", model, list(joined(pairs, size)))
    sentences = [pair.source for pair in pairs[: args.alone]]
    together = zip(sentences, model.orders(sentences), strict=True)
    changed = sum(model.orders([sentence]) != [order] for sentence, order in together)
    print(f"{changed} of {len(sentences)} orders differ when a sentence is alone in its batch")


if __name__ == "__main__":
    main()

"""Score reorderers by links that people made, each with its gain over the first one.

    python benchmarks/human_links.py FOLDER precedence en-ja --parser spacy:en_core_web_sm

FOLDER has dev.en, dev.align and a third dev file. A gain's 95% interval is over the sentences.
With a parser, it also counts the articles that follow their noun, and the subject pronouns that
follow their verb.
"""

from argparse import ArgumentParser
from pathlib import Path

import numpy as np

import reorder_plugin as rp
from reorder_plugin.formats.pharaoh import read_alignments

FAULTS = {"articles": ("DET", "det"), "pronouns": ("PRON", "nsubj")}


def after_their_heads(found: list[rp.Reordering], trees: list[rp.Tree], *kind: str) -> float:
    late = [
        each.order.index(word) > each.order.index(head)
        for each, tree in zip(found, trees, strict=True)
        for word, head in enumerate(tree.heads)
        if (tree.universal_tags[word], tree.labels[word]) == kind and word < head
    ]
    return 100 * float(np.mean(late))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("reorderers", nargs="+")
    parser.add_argument("--parser")
    parser.add_argument("--into-english", action="store_true", help="Turn the links round.")
    args = parser.parse_args()
    (other,) = set(args.folder.glob("dev.??")) - {args.folder / "dev.en"}
    pairs = list(rp.Bitext(args.folder / "dev.en", other))
    links = list(read_alignments(args.folder / "dev.align"))
    sentences = [pair.target if args.into_english else pair.source for pair in pairs]
    if args.into_english:  # One line of the KFTT's links points past its Japanese sentence.
        rows = zip(links, sentences, strict=True)
        links = [[(j, i) for i, j in each if j < len(sentence)] for each, sentence in rows]
    if args.parser:
        sentences = [e.sentence for e in rp.reorder("head-final", sentences, parser=args.parser)]
    first = None
    for name in args.reorderers:
        found = list(rp.reorder(name, sentences))
        each_one = rp.score(found, links, per_sentence=True)
        scores = np.array([(each.frs, each.tau) for each in each_one if each.scored])
        line = "{}: {:.1f} / {:.1f}".format(name, *scores.mean(axis=0))
        if first is None:
            first = scores
        else:
            gains = scores - first
            margins = 1.96 * gains.std(axis=0) / len(gains) ** 0.5
            both = zip(gains.mean(axis=0), margins, strict=True)
            line += "  gain " + " / ".join(f"{gain:+.1f} ±{margin:.1f}" for gain, margin in both)
        for fault, kind in FAULTS.items() if args.parser else ():
            share = after_their_heads(found, [each.tree for each in sentences], *kind)
            line += f"  late {fault} {share:.0f}%"
        print(line, flush=True)


if __name__ == "__main__":
    main()

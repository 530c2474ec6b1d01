"""Train the top-down BTG parser on the links that teach the pointer, and score it against people.

    python benchmarks/btg_peer.py PEER TREES TARGET MODEL [--human TEXT LINKS] [--iterations N]

PEER is the folder with its two programs. TREES is the training source as CoNLL-U, since the parser
reads tags and labels.
"""

import subprocess
import tempfile
from argparse import ArgumentParser
from pathlib import Path

from pointer_speed import annotated

from reorder_plugin import Bitext, read_sentences, reorder, score
from reorder_plugin.aligning.aligner import Aligner
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.pharaoh import format_links


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    for name in "peer", "trees", "target", "model":
        parser.add_argument(name, type=Path)
    parser.add_argument("--human", nargs=2, metavar=("TEXT", "LINKS"))
    parser.add_argument("--iterations", default="20")
    parser.add_argument("--symmetrize", default="grow-diag-final-and")
    parser.add_argument("--parser", default="spacy:en_core_web_sm")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        words, links, orders = (Path(folder, name) for name in ("words", "links", "orders"))
        if not args.model.exists():
            pairs = list(Bitext(args.trees, args.target))
            found = zip(pairs, Aligner().links(pairs, args.symmetrize), strict=True)
            rows = (f"{len(p.source)}-{len(p.target)} ||| {format_links(own)}" for p, own in found)
            write_lines(links, rows)
            write_lines(words, (annotated(pair.source) for pair in pairs))
            files = "-input_annot", words, "-input_align", links, "-output_model", args.model
            train = args.peer / "tdbtg_preorderer_train", "-training_iterations", args.iterations
            subprocess.run([*train, *files], check=True)
        if args.human:
            # Any method that needs trees brings them.
            parsed = reorder("mindep", read_sentences(args.human[0]), parser=args.parser)
            write_lines(words, (annotated(each.sentence) for each in parsed))
            files = "-input_annot", words, "-input_model", args.model, "-output_result", orders
            parse = args.peer / "tdbtg_preorderer_parse", "-output_format", "order"
            subprocess.run([*parse, *files], check=True)
            print(score(orders, args.human[1]))


if __name__ == "__main__":
    main()

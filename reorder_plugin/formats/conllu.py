"""CoNLL-U, CoNLL-U Plus and CoNLL-X.

The `conllu` package is several times slower than the rules that these trees feed
(`benchmarks/conllu_reading.py`), so the ten columns are split here.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from reorder_plugin.core.errors import DataError
from reorder_plugin.core.permutation import Order, invert
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.tree import ROOT, Tree, split_forms, word_in_cycle
from reorder_plugin.files.lines import File
from reorder_plugin.formats.foreign import vertical_name
from reorder_plugin.formats.text import peek, uncommented

END_TREES = "Number the words from 1, and put a blank line between trees."
_DECLARATION = re.compile(r"#\s*global\.columns\s*=")
_COLUMNS = "ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL"
_COLUMNS_READ = len(_COLUMNS)
_MAX_WORDS = 200_000
_EMPTY_SENTENCE = "# text ="
_MARKS_EMPTY = re.compile(r"#\s*text\s*=\s*")
_NOT_A_WORD = re.compile(r"\d+[-.]\d+")  # A multiword token or an empty node.
_ROW = re.compile(r"\d+([-.]\d+)?(\t[^\t]*){5}\t(-?\d+|_)\t")
# A first row whose tabs an editor has turned into spaces. As text, it would shift every line.
_SPACED_ROW = re.compile(r"1(-\d+)?( +\S+){5} +(\d+|_) +\S+ +(_|\d+(\.\d+)?:\S+) +(_|\S+=\S*)\s*")


def looks_like_conllu(opening: Sequence[str]) -> bool:
    """Whether the file starts with a row, even one that has lost tabs or columns."""
    filled = uncommented(opening)
    # CoNLL-U of empty sentences has nothing but comments.
    row = [*uncommented(filled, "%%", "#"), *filled, ""][0][:10_000]
    if filled and _DECLARATION.match(filled[0]):
        return True
    found = _ROW.match(row) or _SPACED_ROW.fullmatch(row[:1000]) or _MARKS_EMPTY.fullmatch(row)
    # CoNLL-X may lack its last two. CoNLL-2009 has more, and its heads in another place.
    is_usual = _COLUMNS_READ <= len(row.rstrip().split("\t")) < 13 or "\t" not in row
    is_row = bool(found) or (row.startswith("1\t") and "\t_\t" in row)
    return is_row and (is_usual or not vertical_name(opening))


def in_ten_columns(lines: Iterable[str], file: File, *_: object) -> Iterator[str]:
    """The lines, also of CoNLL-U Plus, whose first line names its columns, as those of CoNLL-U."""
    sample, lines = peek(lines)
    if not (sample and _DECLARATION.match(sample[0])):
        yield from lines
        return
    names = sample[0].partition("=")[2].split()
    if "FORM" not in names:
        raise DataError("this CoNLL-U Plus has no FORM column", "Add the words.", file, 1)
    places, count = [names.index(name) if name in names else -1 for name in _COLUMNS], 0
    for number, line in enumerate(lines, 1):
        # Without an ID column, a row may start with the word `#`.
        if not line.strip() or (line[0] == "#" and line.count("\t") + 1 != len(names)):
            count = count if line.strip() else 0
            yield line
        elif len(row := line.rstrip("\t").split("\t")) != len(names):
            cause = f"the row has {len(row)} columns, but global.columns names {len(names)}"
            raise DataError(cause, "Separate them by tabs.", file, number)
        else:
            cells, count = [[*row, "_"][place] for place in places], count + 1
            yield "\t".join(cells if "ID" in names else [str(count), *cells[1:]])


def parse_conllu(lines: Iterable[str], file: File, first_line: int = 1) -> Iterator[Sentence]:
    rows: list[list[str]] = []
    numbers: list[int] = []
    marked_empty = False
    for number, line in enumerate(lines, first_line):
        if not line or line.isspace():
            if rows or marked_empty:
                yield _sentence(rows, numbers, file)
            rows, numbers, marked_empty = [], [], False
        elif line[0] == "#":
            marked_empty |= bool(_MARKS_EMPTY.fullmatch(line))
        else:
            row = line.split("\t", _COLUMNS_READ)
            if len(row) < _COLUMNS_READ:
                cause = f"the row has {len(row)} columns"
                raise DataError(cause, "CoNLL-U has ten, separated by tabs.", file, number)
            if row[0] == str(len(rows) + 1):
                if len(rows) == _MAX_WORDS:
                    cause = f"the tree has over {_MAX_WORDS:,} words"
                    raise DataError(cause, END_TREES, file, number)
                rows.append(row)
                numbers.append(number)
            elif not _NOT_A_WORD.fullmatch(row[0]):
                cause = f"expected word {len(rows) + 1}, not {row[0][:20]!r}"
                raise DataError(cause, END_TREES, file, number)
    if rows or marked_empty:
        yield _sentence(rows, numbers, file)


def format_conllu(sentence: Sentence, order: Order) -> str:
    """The sentence in its new order, each word with its 0-based source index under MISC."""
    lines = [" ".join([_EMPTY_SENTENCE, *(sentence.tokens[word] for word in order)])]
    tree, positions = sentence.tree, invert(order)
    for position, word in enumerate(order):
        analysis = ["_"] * 6
        if tree is not None:
            head = 0 if tree.heads[word] == ROOT else positions[tree.heads[word]] + 1
            analysis = [tree.lemmas[word], tree.universal_tags[word], tree.tags[word]]
            analysis += [tree.features[word], str(head), tree.labels[word]]
        row = [str(position + 1), sentence.tokens[word], *analysis, "_", f"SourceIndex={word}"]
        lines.append("\t".join(row))
    return "\n".join(lines) + "\n"


def as_conllu(sentence: Sentence) -> str:
    """The sentence as it stands, with the blank line after it."""
    return format_conllu(sentence, list(range(len(sentence)))) + "\n"


def _sentence(rows: list[list[str]], numbers: list[int], file: File) -> Sentence:
    if not rows:
        return Sentence(())
    _, forms, lemmas, universal_tags, tags, features, heads, labels, *_ = zip(*rows, strict=False)
    tokens = tuple(" ".join(forms).split())
    if tokens != forms and (blank := [not form.strip() for form in forms]).count(True):
        remedy = "Give each word a form."
        raise DataError("the word is blank", remedy, file, numbers[blank.index(True)])
    if heads.count("_") == len(heads):
        return Sentence(tokens)
    tree = Tree(_heads(heads, numbers, file), labels, tags, universal_tags, lemmas, features)
    return Sentence(tokens, tree if len(tokens) == len(forms) else split_forms(forms, tree))


def _heads(fields: tuple[str, ...], numbers: list[int], file: File) -> tuple[int, ...]:
    heads = tuple(
        [int(field) - 1 if field.isdecimal() and len(field) < 10 else -2 for field in fields]
    )
    if min(heads) < ROOT or max(heads) >= len(heads):
        word = next(word for word, head in enumerate(heads) if not ROOT <= head < len(heads))
        remedy = f"Use 0 for the root, or a word from 1 to {len(heads)}."
        raise DataError(
            f"the head {fields[word][:20]!r} does not exist", remedy, file, numbers[word]
        )
    if (looped := word_in_cycle(heads)) is not None:
        cause = f"the tree has a cycle through word {looped + 1}"
        raise DataError(cause, "Every word must lead up to a root (head 0).", file, numbers[looped])
    return heads

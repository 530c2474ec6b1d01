"""Parsing tokenised text with spaCy or Stanza, which are imported only when named.

A parser keeps the user's tokens, but sees each in the form that it knows from its training.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Protocol

from reorder_plugin.core.errors import UsageError, import_extra
from reorder_plugin.core.permutation import permute
from reorder_plugin.core.tree import ROOT, Tree
from reorder_plugin.zones.layout import Layout

_ESCAPES = {
    "&apos;": "'",
    "&quot;": '"',
    "&amp;": "&",
    "&lt;": "<",
    "&gt;": ">",
    "&#91;": "[",
    "&#93;": "]",
    "&#124;": "|",
    "@-@": "-",
    "@/@": "/",
    "-LRB-": "(",
    "-RRB-": ")",
    "-lrb-": "(",
    "-rrb-": ")",
    "’": "'",
}
_ESCAPE = re.compile("|".join(map(re.escape, _ESCAPES)))
_FULL_VERBS = {"ca": "can", "wo": "will", "sha": "shall", "ai": "is"}


class Parser(Protocol):
    def parse(self, sentences: Sequence[Sequence[str]]) -> list[Tree]:
        """One tree for each sentence, over exactly its tokens. No sentence is empty."""
        ...


@cache
def load_parser(name: str) -> Parser:
    """The parser called `spacy:NAME` or `stanza:LANG`."""
    back_end, _, model = name.partition(":")
    if model and back_end == "spacy":
        return _load_spacy(model)
    if model and back_end == "stanza":
        return _load_stanza(model)
    remedy = "Name one like spacy:en_core_web_sm or stanza:en."
    raise UsageError(f"unknown parser '{name}'", remedy)


def parse_lines(
    name: str, lines: Sequence[tuple[str, ...]], layouts: Iterable[Layout | None]
) -> list[Tree]:
    """One tree for each line, with a root for each of the sentences in its layout."""
    parts = [
        [range(len(line))] if layout is None else layout.sentences()
        for line, layout in zip(lines, layouts, strict=True)
    ]
    rows = list(zip(lines, parts, strict=True))
    trees = iter(load_parser(name).parse([permute(line, w) for line, its in rows for w in its]))
    return [_joined(len(line), [(words, next(trees)) for words in its]) for line, its in rows]


def _joined(length: int, parts: list[tuple[Sequence[int], Tree]]) -> Tree:
    """Tags, which the parser did not see, hang from the word before them, or from the first."""
    if parts and len(parts[0][0]) == length:
        return parts[0][1]
    rows: dict[int, tuple[Any, ...]] = {}
    for words, tree in parts:
        heads = (ROOT if head == ROOT else words[head] for head in tree.heads)
        rows.update(zip(words, zip(heads, *tree.columns(), strict=True), strict=True))
    word = min(rows, default=ROOT)
    for index in range(length):
        if index in rows:
            word = index
        else:
            rows[index] = word, "punct", "_", "SYM", "_", "_"
    return Tree(*zip(*(rows[index] for index in range(length)), strict=True))


class SpacyParser:
    def __init__(self, pipeline: Any) -> None:
        self._pipeline = pipeline
        self._new_document = import_extra("spacy", "spacy").tokens.Doc

    def parse(self, sentences: Sequence[Sequence[str]]) -> list[Tree]:
        documents = map(self._document, sentences)
        return [_spacy_tree(parsed) for parsed in self._pipeline.pipe(documents, batch_size=256)]

    def _document(self, tokens: Sequence[str]) -> Any:
        """The user's tokens, marked as one sentence so that the parser cannot split them."""
        starts = [index == 0 for index in range(len(tokens))]
        words = normal_forms(tokens, self._pipeline.lang)
        return self._new_document(self._pipeline.vocab, words=words, sent_starts=starts)


def _load_spacy(model: str) -> SpacyParser:
    spacy = import_extra("spacy", "spacy")
    # Given a name, spaCy would import any package at all, and saved systems remember such names.
    is_installed = model.replace("-", "_") in spacy.util.get_installed_models()
    if not is_installed and not Path(model).is_dir():
        remedy = f"Name a folder, or install it with: python -m spacy download {model}"
        raise UsageError(f"spaCy has no model '{model}'", remedy)
    try:
        source = model.replace("-", "_") if is_installed else Path(model)
        pipeline = spacy.load(source, exclude=["ner"])
    except (OSError, ValueError) as error:
        remedy = "Check that it is a complete model for this version of spaCy."
        raise UsageError(f"spaCy cannot load '{model}'", remedy) from error
    if not any("token.dep" in pipeline.get_pipe_meta(n).assigns for n in pipeline.pipe_names):
        raise UsageError(f"the spaCy model '{model}' has no parser", "Name one that has.")
    return SpacyParser(pipeline)


def _spacy_tree(document: Any) -> Tree:
    return Tree(
        heads=tuple(ROOT if word.head.i == word.i else word.head.i for word in document),
        labels=tuple(word.dep_ or "_" for word in document),
        tags=tuple(word.tag_ or "_" for word in document),
        universal_tags=tuple(word.pos_ or "_" for word in document),
        lemmas=tuple(word.lemma_ or "_" for word in document),
        features=tuple(str(word.morph) or "_" for word in document),
    )


class StanzaParser:
    def __init__(self, pipeline: Any) -> None:
        self._pipeline = pipeline

    def parse(self, sentences: Sequence[Sequence[str]]) -> list[Tree]:
        if not sentences:
            return []
        # Stanza batches the sentences of one document itself.
        document = self._pipeline([normal_forms(each, self._pipeline.lang) for each in sentences])
        return [_stanza_tree(sentence.words) for sentence in document.sentences]


def _load_stanza(language: str) -> StanzaParser:
    stanza = import_extra("stanza", "stanza")
    try:
        pipeline = stanza.Pipeline(
            language,
            processors="tokenize,pos,lemma,depparse",  # Without `mwt`, which splits tokens.
            tokenize_pretokenized=True,
            download_method=None,
            logging_level="ERROR",
        )
    except (OSError, ValueError) as error:
        remedy = f"Install it with: python -c \"import stanza; stanza.download('{language}')\""
        raise UsageError(f"Stanza cannot load a parser for '{language}'", remedy) from error
    return StanzaParser(pipeline)


def _stanza_tree(words: Sequence[Any]) -> Tree:
    return Tree(
        heads=tuple(word.head - 1 for word in words),
        labels=tuple(word.deprel or "_" for word in words),
        tags=tuple(word.xpos or "_" for word in words),
        universal_tags=tuple(word.upos or "_" for word in words),
        lemmas=tuple(word.lemma or "_" for word in words),
        features=tuple(word.feats or "_" for word in words),
    )


def normal_forms(tokens: Sequence[str], language: str) -> list[str]:
    """Tokens as parsers saw them in training. One form stands for one token, so indices agree."""
    forms = [_ESCAPE.sub(lambda match: _ESCAPES[match[0]], token) for token in tokens]
    if language == "en":
        _mend_negations(forms)
    if " ".join(forms).islower():
        _restore_capitals(forms, language)
    return forms


def _mend_negations(forms: list[str]) -> None:
    """`didn 't` becomes `did n't`. `didn't` in one token becomes `did`, which is its head."""
    for index, form in enumerate(forms):
        lower = form.lower()
        if lower == "'t" and index and len(verb := forms[index - 1]) > 2 and verb[-1] in "nN":
            forms[index - 1 : index + 1] = verb[:-1], verb[-1] + form
        elif lower.endswith("n't") and len(form) > 3:
            forms[index] = _FULL_VERBS.get(lower[:-3], form[:-3])


def _restore_capitals(forms: list[str], language: str) -> None:
    if language == "en":
        forms[:] = ["I" if form == "i" else form for form in forms]
    first = next((index for index, form in enumerate(forms) if form[0].isalnum()), 0)
    forms[first] = forms[first].capitalize()

"""A Transformer that CTranslate2 runs, behind its reorderer. It needs no fairseq.

Its folder holds `config.json`, CTranslate2's own folder, and copies of the reorderer, with its
tokenisers, and of the subword model.
"""

import logging
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from reorder_plugin.applying.model import record_of
from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import DataError, UsageError, import_extra
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.core.settings import build_settings, check_range
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import CONFIG_NAME, read_config, write_config
from reorder_plugin.systems.neural_input import InputPreorderer
from reorder_plugin.systems.neural_source import (
    PIECES_COPY,
    REORDERER_COPY,
    SourceRecord,
    SourceSettings,
)
from reorder_plugin.text.record import as_sentences
from reorder_plugin.text.subwords import (
    BPE,
    SENTENCEPIECE,
    WORDS,
    join_pieces,
    scheme_of_vocabulary,
)
from reorder_plugin.text.tokenizers import NONE, Tokenizer, full_name

logger = logging.getLogger(__name__)

KIND, FORMAT_VERSION = "transformer", 1
NETWORK, EXTRA = "ctranslate2", "serving"
_AT_ONCE, _BATCH_TOKENS = 1000, 1024
_FAIRSEQS_LENGTH = 200  # Where fairseq cuts a translation off. A long sentence gets more here.


@dataclass(frozen=True)
class _Description:
    source: SourceSettings
    target_subwords: str
    target_tokenizer: str
    max_positions: int

    def __post_init__(self) -> None:
        check_range(self, 2, 10**9, "max_positions")
        if self.target_subwords not in (WORDS, BPE, SENTENCEPIECE):
            raise ValueError(f"unknown subwords '{self.target_subwords}'")


def write_description(
    folder: Path, record: SourceRecord, target_vocabulary: Sequence[str], max_positions: int
) -> None:
    """All but the network."""
    preordering, tokenizer = record.preordering(device="cpu"), record.target_tokenizer
    preordering.copy_to(folder / REORDERER_COPY)
    if pieces := record.sentencepiece_model():
        shutil.copyfile(pieces, folder / PIECES_COPY)
    if tokenizer is None:  # Older data does not say. Unless it was split, it went as the model's.
        text = None if pieces else record_of(preordering.reorderer)
        tokenizer = text.target.tokenizer.name if text else NONE
    subwords = scheme_of_vocabulary(target_vocabulary)
    if pieces and subwords == WORDS:  # Where a script has no spaces, few pieces start a word.
        subwords = SENTENCEPIECE
    description = _Description(record.settings, subwords, tokenizer, max_positions)
    write_config(folder, KIND, FORMAT_VERSION, ["ctranslate2"], settings=asdict(description))


class ExportedTransformer:
    """A folder of `reorder export`, ready to translate raw lines.

    Args:
        folder: What `export_transformer` wrote.
        device: `cpu`, `cuda` or `cuda:N`. By default, CUDA where there is one.
        parser: In place of that of the training data, for a reorderer that needs trees.

    >>> list(ExportedTransformer("served").translate(["The cook sold the map."]))  # doctest: +SKIP
    """

    @checks_types
    def __init__(
        self, folder: File, *, device: str | None = None, parser: str | None = None
    ) -> None:
        config, file = read_config(folder, KIND, FORMAT_VERSION), Path(folder, CONFIG_NAME)
        self._description = about = build_settings(_Description, config.get("settings"), file)
        self._network = _load_network(Path(folder, NETWORK), device)
        self._preorderer = InputPreorderer(SourceRecord(about.source, Path(folder)), parser, device)
        self._target_tokenizer = Tokenizer(full_name(about.target_tokenizer))
        self.text_record = self._preorderer.text_record

    @checks_types
    def translate(
        self, sentences: Iterable[Sentence | str], *, beam: int = 5, detokenize: bool = True
    ) -> Iterator[str]:
        """A line for each of `sentences`, from a search with a `beam` of so many hypotheses.

        With `detokenize`, it is running text if the training targets were.
        """
        if beam < 1:
            raise UsageError(f"cannot search with a beam of {beam}", "Ask for 1 or more.")
        inputs = self._preorderer.of_sentences(as_sentences(sentences, self.text_record))
        found = self._translations((each.tokens for each in inputs), beam)
        lines = (" ".join(_words(each, self._description.target_subwords)) for each in found)
        return map(self._target_tokenizer.detokenize, lines) if detokenize else lines

    def _translations(self, sources: Iterator[list[str]], beam: int) -> Iterator[list[str]]:
        longest, number = self._description.max_positions - 1, 0  # One place is the end mark's.
        while batch := list(islice(sources, _AT_ONCE)):
            parts = [
                [each[i : i + longest] for i in range(0, len(each), longest)] for each in batch
            ]
            found = iter(self._search([part for its in parts for part in its], beam))
            for its in parts:
                number += 1
                if len(its) > 1:
                    message = "sentence %d has over %d subwords, so it is translated in parts"
                    logger.warning(message, number, longest)
                yield [token for _ in its for token in next(found)]

    def _search(self, sources: list[list[str]], beam: int) -> list[list[str]]:
        most = self._description.max_positions - 1
        limits = [min(most, max(_FAIRSEQS_LENGTH, 2 * len(each) + 10)) for each in sources]
        found: list[list[str]] = [[] for _ in sources]
        for limit in set(limits):  # So that no translation depends on its neighbours.
            chosen = [index for index, its in enumerate(limits) if its == limit]
            results = self._network.translate_batch(
                [sources[index] for index in chosen],
                max_batch_size=_BATCH_TOKENS,
                batch_type="tokens",
                beam_size=beam,
                max_input_length=0,
                max_decoding_length=limit,
                suppress_sequences=[["<pad>"]],
            )
            for index, result in zip(chosen, results, strict=True):
                found[index] = result.hypotheses[0]
        return found


def _words(tokens: list[str], scheme: str) -> Iterator[str]:
    """A bare `▁` is only a space, and a start mark nothing, as fairseq prints them."""
    words = join_pieces(tuple(token for token in tokens if token != "<s>"), scheme).words
    return (word for word in words if word != "▁" or scheme != SENTENCEPIECE)


def _load_network(folder: Path, device: str | None) -> Any:
    ctranslate2 = import_extra("ctranslate2", EXTRA)
    gpus = ctranslate2.get_cuda_device_count() if device != "cpu" else 0
    known = ["cpu", *["cuda"] * bool(gpus), *(f"cuda:{index}" for index in range(gpus))]
    if device is not None and device not in known:
        raise UsageError(f"CTranslate2 has no device '{device}' here", f"Use {' or '.join(known)}.")
    kind, _, index = (device or ("cuda" if gpus else "cpu")).partition(":")
    try:
        return ctranslate2.Translator(str(folder), kind, device_index=int(index or 0))
    except (RuntimeError, ValueError) as error:
        remedy = "Copy the whole folder again." if kind == "cpu" else "Try --device cpu."
        raise DataError(f"CTranslate2 cannot load this ({error})", remedy, folder) from error

"""A pretrained encoder from transformers, with its pieces pooled into one state a word."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.torch
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from reorder_plugin.core.errors import DataError, UsageError, import_extra
from reorder_plugin.files.model_folder import RESTORE_MODEL

_CONFIG_NAME, _TOKENIZER_NAME = "pretrained.json", "tokenizer.json"
_MAX_WINDOW = 512
_PIECES_A_BATCH, _PIECES_A_GPU_BATCH = 1024, 16_384

Pieces = NDArray[np.intc]
"""`[words, PIECES_A_WORD]`, filled up with `NO_PIECE`."""

PIECES_A_WORD = 8
NO_PIECE = -1


def count_pieces(sentence: Pieces) -> int:
    return int(np.count_nonzero(sentence != NO_PIECE))


class PieceSplitter:
    """Words as the encoder's pieces, and sentences as windows that fit it."""

    def __init__(self, tokenizer: Any, unknown: int, window: int) -> None:
        self.tokenizer, self.unknown, self.window = tokenizer, unknown, window
        tokenizer.no_padding()
        tokenizer.no_truncation()
        tokenizer.encode_special_tokens = True  # So that a user's "[SEP]" is text.
        sample = tokenizer.encode("a")
        start = sample.special_tokens_mask.index(0)
        end = start + sample.special_tokens_mask.count(0)
        self._opening, self._closing = sample.ids[:start], sample.ids[end:]
        self._cached_word = lru_cache(maxsize=1 << 17)(self._split_word)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return PieceSplitter, (self.tokenizer, self.unknown, self.window)

    def split(self, tokens: Sequence[str]) -> Pieces:
        return np.array([self._cached_word(token) for token in tokens], np.intc)

    def windows(self, sentences: Sequence[Pieces]) -> dict[str, NDArray[np.int64]]:
        """`ids`, `mask` and `owners`, each `[windows, pieces]`.

        A piece's owner is its word, counted from 1 through all the sentences. Others have 0.
        """
        rows = list(self._rows(sentences))
        ids, mask, owners = np.zeros((3, len(rows), max(len(row) for row, _ in rows)), np.int64)
        for number, (row, words) in enumerate(rows):
            ids[number, : len(row)], mask[number, : len(row)] = row, 1
            owners[number, len(self._opening) : len(self._opening) + len(words)] = words
        return {"ids": ids, "mask": mask, "owners": owners}

    def _rows(self, sentences: Sequence[Pieces]) -> Iterator[tuple[list[int], NDArray[np.int64]]]:
        room, first_word = self.window - len(self._opening) - len(self._closing), 1
        for sentence in sentences:
            words, columns = np.nonzero(sentence != NO_PIECE)
            size = -(-len(words) // -(-len(words) // room))  # Equal windows, so that none is tiny.
            for start in range(0, len(words), size):
                part = slice(start, start + size)
                pieces = sentence[words[part], columns[part]].tolist()
                yield [*self._opening, *pieces, *self._closing], words[part] + first_word
            first_word += len(sentence)

    def _split_word(self, token: str) -> list[int]:
        """A tokenizer drops some characters, such as a soft hyphen, and so at times a word."""
        word = token.encode(errors="replace").decode()
        found = self.tokenizer.encode([word], is_pretokenized=True, add_special_tokens=False).ids
        return ([*(found or [self.unknown])] + [NO_PIECE] * PIECES_A_WORD)[:PIECES_A_WORD]


class PretrainedEncoder(nn.Module):
    def __init__(self, model: Any, splitter: PieceSplitter) -> None:
        super().__init__()
        self.model, self.splitter = model.eval(), splitter
        self.state_size: int = model.config.hidden_size
        self.layers: int = model.config.num_hidden_layers

    def forward(self, ids: Tensor, mask: Tensor, owners: Tensor, words: int) -> Tensor:
        """From what `PieceSplitter.windows` gives to the mean of each word: `[words, state]`."""
        states = self.model(input_ids=ids, attention_mask=mask).last_hidden_state.flatten(0, 1)
        sums = states.new_zeros(words + 1, self.state_size).index_add(0, owners.flatten(), states)
        ones = torch.ones_like(states[:, :1])
        return (sums / ones.new_zeros(words + 1, 1).index_add(0, owners.flatten(), ones))[1:]

    @torch.no_grad()
    def states(self, sentences: Sequence[Pieces]) -> list[Tensor]:
        """`[words, state]` for each sentence, in half precision, which halves what is stored."""
        found: dict[int, Tensor] = {}
        device = self.model.device
        on_gpu = is_gpu(device)
        for batch in _batches(sentences, on_gpu):
            chosen = [sentences[index] for index in batch]
            arrays, lengths = self.splitter.windows(chosen), [len(each) for each in chosen]
            inputs = {name: torch.from_numpy(x).to(device) for name, x in arrays.items()}
            with torch.autocast(device.type, torch.float16) if on_gpu else nullcontext():
                states = self(**inputs, words=sum(lengths))
            if on_gpu and not states.isfinite().all():  # Some encoders overflow half precision.
                states = self(**inputs, words=sum(lengths))
            found.update(zip(batch, states.half().split(lengths), strict=True))
        return [found[index] for index in range(len(sentences))]

    def fingerprint(self) -> str:
        """Of a part of each weight, as `save` rounds it. A name would not show a changed folder."""
        digest = hashlib.sha256()
        for name, weight in self.model.named_parameters():
            if not name.startswith("pooler"):  # Nothing reads it, and it may be random.
                digest.update(weight.detach().flatten()[-1024:].half().cpu().numpy().tobytes())
        return digest.hexdigest()[:16]

    def save(self, folder: Path, variant: str) -> None:
        """All at the top of `folder`, so that the model needs neither a network nor a cache."""
        weights = {
            name: (value.half() if value.is_floating_point() else value).cpu().contiguous().clone()
            for name, value in self.model.state_dict().items()
        }
        content = safetensors.torch.save(weights, {"format": "pt"})
        (folder / f"model.{variant}.safetensors").write_bytes(content)
        config = json.loads(self.model.config.to_json_string(use_diff=False))
        config.pop("_name_or_path", None)
        described = {"config": config, "unknown": self.splitter.unknown}
        described["window"] = self.splitter.window
        (folder / _CONFIG_NAME).write_text(json.dumps(described, indent=2), encoding="utf-8")
        self.splitter.tokenizer.save(str(folder / _TOKENIZER_NAME))

    @classmethod
    def load(cls, folder: Path, variant: str) -> "PretrainedEncoder":
        with _transformers() as library:
            try:
                described = json.loads((folder / _CONFIG_NAME).read_bytes())
                config = library.AutoConfig.for_model(**described["config"])
                model, report = library.AutoModel.from_pretrained(
                    folder,
                    config=config,
                    variant=variant,
                    use_safetensors=True,
                    output_loading_info=True,
                )
                if report["missing_keys"]:
                    raise ValueError("some weights are missing")
                text = (folder / _TOKENIZER_NAME).read_text(encoding="utf-8")
                tokenizer = import_extra("tokenizers", "pretrained").Tokenizer.from_str(text)
                splitter = PieceSplitter(tokenizer, described["unknown"], described["window"])
            except Exception as error:  # tokenizers raises nothing narrower.
                cause = f"the pretrained encoder is missing or damaged ({_first_line(error)})"
                raise DataError(cause, RESTORE_MODEL, folder) from error
        return cls(model.float(), splitter)


def fetch_pretrained(name: str, layers: float, remedy: str) -> PretrainedEncoder:
    """From the Hugging Face hub or from a folder, with only its lowest `layers`.

    That is a number of them, a share below 1, or 0 for all.
    """
    no_code = {"trust_remote_code": False}
    with _transformers() as library:
        try:
            config = library.AutoConfig.from_pretrained(name, **no_code)
            if config.is_encoder_decoder:
                raise ValueError("it has a decoder too")
            if layers > config.num_hidden_layers:
                raise ValueError(f"it has only {config.num_hidden_layers} layers")
            kept = layers if layers >= 1 else (layers or 1) * config.num_hidden_layers
            config.num_hidden_layers = round(kept)
            model = library.AutoModel.from_pretrained(name, config=config, **no_code)
            given = library.AutoTokenizer.from_pretrained(name, add_prefix_space=True, **no_code)
            positions = getattr(config, "max_position_embeddings", _MAX_WINDOW) - 2  # RoBERTa's.
            window = min(given.model_max_length, positions, _MAX_WINDOW)
            splitter = PieceSplitter(given.backend_tokenizer, given.unk_token_id or 0, window)
        except (OSError, ValueError, AttributeError, RuntimeError) as error:
            cause = f"cannot use the encoder '{name}': {_first_line(error)}"
            raise UsageError(cause, remedy) from error
    return PretrainedEncoder(model.float(), splitter)


def is_gpu(device: torch.device) -> bool:
    return device.type == "cuda"


def _batches(sentences: Sequence[Pieces], on_gpu: bool) -> Iterator[list[int]]:
    """A GPU wants them large, though that takes padding. A CPU would pay for each padded piece."""
    counts, batch = [count_pieces(each) for each in sentences], list[int]()
    most = _PIECES_A_GPU_BATCH if on_gpu else _PIECES_A_BATCH
    for index in sorted(range(len(counts)), key=counts.__getitem__):
        is_full = counts[index] * (len(batch) + 1) > most
        if batch and (is_full or (not on_gpu and counts[index] > counts[batch[0]])):
            yield batch
            batch = []
        batch.append(index)
    if batch:
        yield batch


@contextmanager
def _transformers() -> Iterator[Any]:
    """The library, without its reports on the layers that we leave out on purpose."""
    library = import_extra("transformers", "pretrained")
    log = library.utils.logging
    verbosity, has_bars = log.get_verbosity(), log.is_progress_bar_enabled()
    log.set_verbosity_error()
    log.disable_progress_bar()
    try:
        yield library
    finally:
        log.set_verbosity(verbosity)
        if has_bars:
            log.enable_progress_bar()


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]

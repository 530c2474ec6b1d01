"""Aligning with the HMM: learning a model, informing it, and streaming pairs through it."""

import logging
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from reorder_plugin.aligning.aligner import DEFAULT_ENCODER, NO_ENCODER, Aligner
from reorder_plugin.aligning.evidence import (
    Codes,
    Evidence,
    ReadPair,
    agreement,
    learned_projection,
    weight_for,
)
from reorder_plugin.aligning.hmm import HmmModel, HmmRun
from reorder_plugin.aligning.numbered_text import Tokens, numbered
from reorder_plugin.aligning.symmetrize import Posteriors
from reorder_plugin.core.alignment import SentencePair
from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.permutation import invert, permute
from reorder_plugin.core.progress import progress_bar
from reorder_plugin.formats.pieces import runs_of

if TYPE_CHECKING:
    from reorder_plugin.aligning.reading import EncoderReading

logger = logging.getLogger(__name__)

DEFAULT_NAME = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
_DEFAULT_LAYERS, _SHARE_OF_LAYERS = 6, 2 / 3  # The top ones cost more, and align no better.
_PAIRS_TO_JUDGE, _PAIRS_TO_ADAPT = 200, 1000
_PAIRS_ALL_READ = 10_000
_PAIRS_A_READING, _PAIRS_A_PART, _TOKENS_A_PART = 500, 2000, 1_000_000

Saving = Callable[[HmmModel, Evidence | None], None]


def align_with_hmm(
    pairs: Iterable[SentencePair],
    aligner: Aligner,
    orders: Sequence[Sequence[int]] = (),
    save: Saving | None = None,
) -> Iterator[Posteriors]:
    """No side may be empty. Sources that were reordered bring their `orders`, by the last pair."""
    reading = _reading(aligner) if aligner.is_informed else None  # It may fail, so it comes first.
    with numbered(pairs, aligner.threads) as text:
        if not len(text):
            if save:
                raise DataError("there is no pair to learn from", "Give words on both sides.")
            return
        logger.info("aligning %s sentence pairs", f"{len(text):,}")
        run = HmmRun(text, aligner.threads)
        informant = Informant(run, reading, orders) if reading else None
        evidence = informant.learn(encoder_name(aligner)) if informant else None
        run.train(informant.known if informant else {})
        if save:
            save(run.model, evidence)
        yield from _posteriors(run, informant, evidence)


def align_with_model(
    pairs: Iterable[SentencePair], aligner: Aligner, model: HmmModel, evidence: Evidence | None
) -> Iterator[Posteriors]:
    """It learns nothing, and holds only a part of the pairs at a time."""
    if evidence is None and aligner.is_informed:
        raise UsageError("this model learned without an encoder", "Leave out --align-encoder.")
    reading = None
    if evidence and aligner.encoder != NO_ENCODER:  # Another name may be that of a copy.
        named = replace(aligner, encoder=aligner.encoder or evidence.encoder)
        reading = _reading(named, evidence.layers)
    for part in runs_of(pairs, _TOKENS_A_PART, lambda pair: len(pair.source) + len(pair.target)):
        if part:
            with numbered(part, aligner.threads) as text:
                run = HmmRun(text, aligner.threads, model)
                informant = Informant(run, reading, ()) if reading else None
                yield from _posteriors(run, informant, evidence)


def _posteriors(
    run: HmmRun, informant: "Informant | None", evidence: Evidence | None
) -> Iterator[Posteriors]:
    def codes(part: range) -> Mapping[int, Codes]:
        return informant.codes([part], evidence) if informant and evidence else {}

    return run.posteriors(([part], codes(part)) for part in run.text.runs(_PAIRS_A_PART))


def encoder_name(aligner: Aligner) -> str:
    """One that means the same in a later release, and in another working directory."""
    name = DEFAULT_NAME if aligner.encoder == DEFAULT_ENCODER else str(aligner.encoder)
    return os.path.abspath(name) if os.path.isdir(name) else name


def _reading(aligner: Aligner, layers: float = 0) -> "EncoderReading":
    from reorder_plugin.aligning.encoder import fetch_pretrained  # Brings in torch.
    from reorder_plugin.aligning.reading import EncoderReading

    if aligner.shared:
        return aligner.shared
    name = encoder_name(aligner)
    logger.info("loading the encoder %s", name)
    layers = layers or (_DEFAULT_LAYERS if name == DEFAULT_NAME else _SHARE_OF_LAYERS)
    encoder = fetch_pretrained(name, layers, "Correct --align-encoder, or set it to none.")
    return EncoderReading(encoder, aligner.device, aligner.work)


class Informant:
    """Has an encoder read those pairs of a run's text on which it can help."""

    def __init__(
        self, run: HmmRun, reading: "EncoderReading", orders: Sequence[Sequence[int]]
    ) -> None:
        self._run, self._reading, self._orders = run, reading, orders
        self.known: dict[int, Codes] = {}
        """The evidence on the pairs that the model learns from."""

    def learn(self, name: str) -> Evidence | None:
        """There is none if the encoder does not know the languages. It then reads no further."""
        run, sample = self._run, np.fromiter(chain(*self._run.sample), int)
        rarity = run.rarity(run.sample)
        least = float(np.sort(rarity)[-min(len(sample), _pairs_to_read(len(sample)))])
        least = least if len(sample) > _PAIRS_ALL_READ else 0
        trial = _spread(sample[rarity >= least].tolist(), _PAIRS_TO_ADAPT)
        read = dict(self._read(_spread(trial, _PAIRS_TO_JUDGE), "trying the encoder"))
        weight = weight_for(share := agreement(list(read.values())))
        logger.debug("the encoder's agreement with the bitext is %.3f", share)
        if not weight:
            logger.warning("the encoder does not know these languages, so it is not used")
            return None
        if weight < 1:
            logger.info("the encoder knows these languages in part, so it weighs %s of 1", weight)
        read.update(
            self._read([pair for pair in trial if pair not in read], "adapting the encoder")
        )
        encoder = self._reading.encoder
        unchanged = np.eye(encoder.state_size, dtype=np.float32)
        evidence = Evidence(name, encoder.layers, weight, unchanged, least)
        run.train(first := self._coded(read.items(), evidence))
        found = run.posteriors([([range(pair, pair + 1) for pair in read], first)])
        restored = list(map(self._in_original_order, read, found))
        evidence = replace(evidence, projection=learned_projection(list(read.values()), restored))
        self.known = self._coded(read.items(), evidence)
        self.known = self.codes(run.sample, evidence)
        return evidence

    def codes(self, parts: list[range], evidence: Evidence) -> dict[int, Codes]:
        if len(evidence.projection) != self._reading.encoder.state_size:
            cause = "this is not the encoder with which the model learned"
            raise UsageError(cause, f"Name {evidence.encoder}, or a copy of it.")
        pairs = np.fromiter(chain(*parts), int)
        wanted = pairs[self._run.rarity(parts) >= evidence.least_rarity].tolist()
        missing = [pair for pair in wanted if pair not in self.known]
        new = self._coded(self._read(missing, "reading with the encoder"), evidence)
        return {pair: self.known[pair] for pair in wanted if pair in self.known} | new

    def _coded(self, read: Iterable[tuple[int, ReadPair]], evidence: Evidence) -> dict[int, Codes]:
        orders = self._orders
        return {n: evidence.codes(pair, orders[n] if orders else None) for n, pair in read}

    def _in_original_order(self, pair: int, found: Posteriors) -> Posteriors:
        return [(self._orders[pair][s], t, f, b) for s, t, f, b in found] if self._orders else found

    def _read(self, pairs: list[int], purpose: str) -> Iterator[tuple[int, ReadPair]]:
        """The encoder reads a source as it was written, and not in a new order."""
        if not pairs:
            return
        split = self._reading.encoder.splitter.split
        logger.info("%s: %s pairs", purpose, f"{len(pairs):,}")
        with progress_bar(purpose, len(pairs)) as advance:
            for start in range(0, len(pairs), _PAIRS_A_READING):
                part = pairs[start : start + _PAIRS_A_READING]
                tokens = [self._written(pair) for pair in part]
                states = iter(self._reading.states([split(side) for side in chain(*tokens)]))
                yield from zip(part, map(ReadPair.of, tokens, states, states), strict=True)
                advance(len(part))

    def _written(self, pair: int) -> tuple[Tokens, Tokens]:
        source, target = self._run.text.tokens(pair)
        return tuple(
            permute(source, invert(self._orders[pair]))
        ) if self._orders else source, target


def _pairs_to_read(count: int) -> int:
    """The larger a corpus, the more of its words the HMM learns by itself."""
    return math.isqrt(count * _PAIRS_ALL_READ)


def _spread(pairs: list[int], most: int) -> list[int]:
    return pairs[:: math.ceil(len(pairs) / most)]

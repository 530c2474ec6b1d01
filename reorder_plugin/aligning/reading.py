"""An encoder's states of sentences, kept on disk so that it reads none of them twice."""

import hashlib
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from reorder_plugin.aligning.encoder import Pieces, PretrainedEncoder
from reorder_plugin.core.devices import choose_device, needing_memory
from reorder_plugin.core.errors import DataError

States = NDArray[np.float16]
"""`[words, state]`"""


class EncoderReading:
    """A call's states are kept in `folder`, if there is one, whole or not at all."""

    def __init__(self, encoder: PretrainedEncoder, device: str | None, folder: Path | None) -> None:
        self.file = folder and folder / f"states-{encoder.fingerprint()}.sqlite"
        with needing_memory("to load the encoder"):
            self.encoder = encoder.to(choose_device(device))

    def states(self, sentences: Sequence[Pieces], keep: bool = True) -> list[States]:
        keys = [hashlib.sha256(each.tobytes()).digest()[:16] for each in sentences]
        with self._store() as store:
            query = "SELECT key, content FROM states WHERE key = ?"
            found = dict(row for key in set(keys) for row in store.execute(query, [key]))
        missing = {key: each for key, each in zip(keys, sentences, strict=True) if key not in found}
        if missing:
            with needing_memory("to read with the encoder"):
                read = self.encoder.states(list(missing.values()))
                new = [each.cpu().numpy().tobytes() for each in read]
            found.update(zip(missing, new, strict=True))
        if missing and keep:
            with self._store() as store:
                rows = zip(missing, new, strict=True)
                store.executemany("INSERT OR IGNORE INTO states VALUES (?, ?)", rows)
        size = self.encoder.state_size
        return [np.frombuffer(found[key], np.float16).reshape(-1, size) for key in keys]

    @contextmanager
    def _store(self) -> Iterator[sqlite3.Connection]:
        try:
            if self.file:
                self.file.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.file or ":memory:", timeout=600)) as store, store:
                store.execute("CREATE TABLE IF NOT EXISTS states (key BLOB PRIMARY KEY, content)")
                yield store
        except (sqlite3.Error, OSError) as error:
            cause = f"cannot keep what the encoder has read ({error})"
            remedy = "Free some space, or remove this file if it is damaged."
            # Work is kept for resuming after an OSError.
            raise DataError(cause, remedy, self.file) from OSError(error)

"""The folder of `reorder align --save`.

`words.json` names the stems and the features in the order of their numbers. `model.safetensors`
has the counts, the jumps' weights and, with an encoder, the projection of its states.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.numpy

from reorder_plugin.aligning.evidence import Evidence
from reorder_plugin.aligning.hmm import HmmModel
from reorder_plugin.aligning.word_classes import WordClasses
from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import (
    RESTORE_MODEL,
    new_model_folder,
    read_config,
    write_config,
)
from reorder_plugin.text.record import TextRecord

KIND, FORMAT_VERSION = "aligner", 1
_WORDS, _ARRAYS = "words.json", "model.safetensors"
_STATE: dict[str, Any] = {"links": np.int32, "unlinked": np.int64, "jumps": np.float32}
_OF_EVIDENCE = {"encoder": str, "layers": int, "weight": float, "least_rarity": float}


@dataclass(frozen=True)
class SavedAligner:
    model: HmmModel
    evidence: Evidence | None
    text: TextRecord | None

    def save(self, folder: File) -> None:
        model, evidence = self.model, self.evidence
        state = zip(_STATE.items(), model.native.state(), strict=True)
        arrays = {name: np.frombuffer(content, kind) for (name, kind), content in state}
        arrays["counts"] = model.counts
        words = {"stems": list(model.classes.stems), "features": list(model.classes.features)}
        with new_model_folder(folder, KIND) as draft:
            entries = self.text.entries(draft) if self.text else {}
            if evidence:
                entries["evidence"] = {name: getattr(evidence, name) for name in _OF_EVIDENCE}
                arrays["projection"] = np.ascontiguousarray(evidence.projection)
            (draft / _ARRAYS).write_bytes(safetensors.numpy.save(arrays))
            (draft / _WORDS).write_text(json.dumps(words), encoding="utf-8")
            write_config(draft, KIND, FORMAT_VERSION, **entries)

    @classmethod
    def load(cls, folder: File) -> "SavedAligner":
        config, evidence = read_config(folder, KIND, FORMAT_VERSION), None
        try:
            classes = WordClasses.of(**json.loads(Path(folder, _WORDS).read_bytes()))
            arrays = safetensors.numpy.load(Path(folder, _ARRAYS).read_bytes())
            if arrays["counts"].shape != (2, len(classes.stems) + 1):
                raise ValueError("its files do not belong together")
            model = HmmModel.untrained(classes, arrays["counts"])
            model.native.restore(*(arrays[name] for name in _STATE))
            if given := config.get("evidence"):
                values = {name: kind(given[name]) for name, kind in _OF_EVIDENCE.items()}
                evidence = Evidence(projection=arrays["projection"], **values)
        except (OSError, ValueError, KeyError, TypeError, safetensors.SafetensorError) as error:
            cause = str(error).partition("\n")[0]
            raise DataError(f"the aligner is damaged ({cause})", RESTORE_MODEL, folder) from error
        return cls(model, evidence, TextRecord.read(folder, config))

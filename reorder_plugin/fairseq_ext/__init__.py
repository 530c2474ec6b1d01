"""Translation with fairseq. Importing this package registers the plugin, exactly once."""

import reorder_plugin.fairseq_runtime  # noqa: F401  (first, so that fairseq is imported quietly)
from reorder_plugin.fairseq_ext import (
    ctc,  # noqa: F401
    preprocess,
    provenance,
    repairs,
    translation_task,
)
from reorder_plugin.methods.pointer import fairseq_task  # noqa: F401

repairs.install()
preprocess.install()
translation_task.install()
provenance.install()

"""All that imports fairseq. Importing this package registers the plugin, exactly once."""

from reorder_plugin.core.errors import import_extra
from reorder_plugin.fairseq_ext.quiet import quiet_fairseq

with quiet_fairseq():
    import_extra("fairseq", "fairseq")

from reorder_plugin.fairseq_ext import (
    checkpoints,
    ctc,  # noqa: F401
    pointer_task,  # noqa: F401
    preprocess,
    provenance,
    repairs,
    translation_task,
)

checkpoints.install()
repairs.install()
preprocess.install()
translation_task.install()
provenance.install()

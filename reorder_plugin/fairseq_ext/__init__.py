"""Translation with fairseq. Importing this package registers the plugin, exactly once."""

import reorder_plugin.fairseq_runtime  # noqa: F401  (first, so that fairseq is imported quietly)
from reorder_plugin.fairseq_ext import preprocess_hook, translation_task
from reorder_plugin.methods.pointer import (  # noqa: F401
    fairseq_criterion,
    fairseq_model,
    fairseq_task,
)

preprocess_hook.install()
translation_task.take_over_preordered_data()

"""What training a pointer network and a translation model both need of fairseq."""

from reorder_plugin.core.errors import import_extra
from reorder_plugin.fairseq_runtime.quiet import quiet_fairseq

with quiet_fairseq():
    import_extra("fairseq", "fairseq")

from reorder_plugin.fairseq_runtime import checkpoints

checkpoints.install()

"""All that imports fairseq. Importing this package registers the plugin, exactly once."""

from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.user_dir import FAIRSEQ_REMEDY, require_fairseq
from reorder_plugin.fairseq_ext.quiet import quiet_fairseq

require_fairseq()
try:
    with quiet_fairseq():
        import fairseq  # noqa: F401
except (ImportError, TypeError, ValueError) as error:  # Its dataclasses fail on newer Pythons.
    raise UsageError(f"fairseq fails to import ({error})", FAIRSEQ_REMEDY) from error

from reorder_plugin.fairseq_ext import ctc, patches  # noqa: E402, F401

patches.install()

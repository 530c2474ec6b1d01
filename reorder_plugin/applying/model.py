"""A trained reorderer, with all that it knows of how it was made and of how to read text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError
from reorder_plugin.core.permutation import Order
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.sentence import Sentence
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import new_model_folder, read_config, write_config
from reorder_plugin.text.record import TextRecord

_REWRITTEN = "kind", "format_version", "text"


@dataclass(frozen=True)
class Origin:
    """What a model holds besides its weights or rules."""

    text: TextRecord | None = None
    """With the tokeniser. The models of the first releases have none."""
    keep_together: bool = True
    entries: Mapping[str, Any] = field(default_factory=dict)
    """Of `config.json`, such as the settings and the hashes of the data."""

    def adding(self, **entries: Any) -> "Origin":
        return Origin(self.text, self.keep_together, {**self.entries, **entries})


class Model:
    """A trained reorderer. It tokenises raw lines as its training text was tokenised.

    Args:
        origin: That of another model. A class of your own that builds on a model passes this,
            and so reads text as that model does.

    >>> class Backwards(Model):
    ...     def __init__(self, model):
    ...         super().__init__(model.origin)
    ...         self.model = model
    ...
    ...     def orders(self, sentences):
    ...         return [order[::-1] for order in self.model.orders(sentences)]
    """

    needs_trees = False
    kind = ""
    """The name of the learner that can load its folder."""
    libraries: tuple[str, ...] = ()
    """Those whose versions the folder records."""
    format_version = 1
    free_version = 0
    """Models up to this version were stored before orders were mended, and keep theirs."""

    def __init__(self, origin: Origin | None = None) -> None:
        self.origin = origin or Origin()
        self.keep_together = self.origin.keep_together

    def orders(self, sentences: Sequence[Sentence]) -> list[Order]:
        raise NotImplementedError

    @checks_types
    def save(self, folder: File) -> None:
        """Write a folder that `load_reorderer` and every command take, whole or not at all."""
        if not self.kind:
            remedy = "Save the model inside it, or teach its orders to a network with distill."
            raise UsageError(f"a {type(self).__name__} cannot be saved", remedy)
        with new_model_folder(folder, self.kind) as draft:
            self.write_files(draft)
            text = self.origin.text.entries(draft) if self.origin.text else {}
            is_free = self.free_version and not self.keep_together
            version = self.free_version if is_free else self.format_version
            write_config(draft, self.kind, version, self.libraries, **self.origin.entries, **text)

    def write_files(self, folder: Path) -> None:
        """All but the config, at the top of `folder`: only those are copied along with it."""
        raise NotImplementedError

    @classmethod
    def read_origin(cls, folder: File) -> tuple[Origin, int]:
        """And the version of the folder's format."""
        config = read_config(folder, cls.kind, cls.format_version)
        entries = {name: value for name, value in config.items() if name not in _REWRITTEN}
        version = config["format_version"]
        return Origin(TextRecord.read(folder, config), version > cls.free_version, entries), version


def record_of(reorderer: object) -> TextRecord | None:
    return reorderer.origin.text if isinstance(reorderer, Model) else None


def keeps_together(reorderer: Reorderer, asked: bool | None) -> bool:
    """What the user asked for, or else what the reorderer says. A user's own may say nothing."""
    return getattr(reorderer, "keep_together", True) if asked is None else asked

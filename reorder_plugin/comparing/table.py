"""The table of translators. A new one is a file beside this, and a line here."""

from collections.abc import Callable, Iterable

from reorder_plugin.comparing import phrasal_translator, transformer_translator
from reorder_plugin.comparing.config import HIERARCHICAL, PERMUTED, PHRASAL
from reorder_plugin.comparing.translators import Translator, Workbench
from reorder_plugin.core.errors import DataError
from reorder_plugin.core.settings import suggestion
from reorder_plugin.files.lines import File

TRANSLATORS: dict[str, Callable[[str, Workbench], list[Translator]]] = {
    PHRASAL: phrasal_translator.translators,
    PERMUTED: phrasal_translator.translators,
    HIERARCHICAL: phrasal_translator.translators,
    "transformer": transformer_translator.translators,
    "none": lambda _name, _bench: [],
}


def check_translators(names: Iterable[str], config: File) -> None:
    for name in names:
        if name not in TRANSLATORS:
            raise DataError(f"unknown translator '{name}'", suggestion(name, TRANSLATORS), config)


def translators_of(bench: Workbench) -> list[Translator]:
    chosen = (name for name in TRANSLATORS if name in bench.experiment.translators)
    return [each for name in chosen for each in TRANSLATORS[name](name, bench)]

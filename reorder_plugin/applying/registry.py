"""Every reorderer, by name. A method's module is imported only when it is asked for."""

from pathlib import Path
from pkgutil import resolve_name

from reorder_plugin.core.errors import DataError, UsageError
from reorder_plugin.core.reorderer import Reorderer
from reorder_plugin.core.settings import suggestion
from reorder_plugin.formats.lines import File
from reorder_plugin.formats.model_folder import model_kind
from reorder_plugin.formats.yaml_file import read_mapping

# Called with no argument.
BUILT_IN = {
    "none": "methods.rules.unchanged:Unchanged",
    "precedence": "methods.rules.precedence:PrecedenceReorderer.load",
    "head-final": "methods.rules.head_final:HeadFinalReorderer",
    "clause-de": "methods.rules.clause_de:load",
    "clause-nl": "methods.rules.clause_nl:load",
    "clause-en-nl": "methods.rules.clause_en_nl:load",
    "tree-readoff": "methods.rules.readoff:ReadOffReorderer",
    "mindep": "methods.rules.mindep:MinDepReorderer",
    "mindep-limited": "methods.rules.mindep:MinDepReorderer.load",
}
# By the `kind` in the file; called with its path.
_RULE_FILES = {
    "precedence": "methods.rules.precedence:PrecedenceReorderer.load",
    "clause-de": "methods.rules.clause_de:load",
    "clause-nl": "methods.rules.clause_nl:load",
    "mindep": "methods.rules.mindep:MinDepReorderer.load",
}
# By the `kind` in config.json; called with the folder and the device.
_MODEL_FOLDERS = {
    "pointer": "methods.pointer.reorderer:PointerReorderer.load",
    "tree-rules": "methods.tree_rules.reorderer:load",
    "swap-rules": "methods.swap_rules.reorderer:load",
}


def load_reorderer(name: File, device: str | None = None) -> Reorderer:
    """A built-in reorderer, a rule file or a model folder.

    A network runs on `device`, by default CUDA where there is one.
    """
    if isinstance(name, str) and name in BUILT_IN:
        return _call(BUILT_IN[name])
    if Path(name).is_dir():
        return _call(_loader(_MODEL_FOLDERS, model_kind(name), name), name, device)
    if Path(name).exists():
        return _call(_loader(_RULE_FILES, read_mapping(name).get("kind"), name), name)
    remedy = f"Check the path, or name a built-in one. {suggestion(name, BUILT_IN)}"
    raise UsageError("there is no such model, rule file or built-in reorderer", remedy, name)


def _loader(loaders: dict[str, str], kind: object, file: File) -> str:
    if not isinstance(kind, str) or kind not in loaders:
        remedy = f"Its 'kind' must be one of: {', '.join(loaders)}."
        raise DataError("this is not a reorderer that this release knows", remedy, file)
    return loaders[kind]


def _call(loader: str, *arguments: object) -> Reorderer:
    return resolve_name(f"reorder_plugin.{loader}")(*arguments)

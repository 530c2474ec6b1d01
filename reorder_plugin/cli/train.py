"""`reorder distill`, and `reorder train` with one command for each learner in the table."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from typer import Argument, Option, Typer

from reorder_plugin.cli import options
from reorder_plugin.core.errors import UsageError
from reorder_plugin.formats.bitext import Bitext
from reorder_plugin.methods.distillation import distill
from reorder_plugin.methods.entries import Learner
from reorder_plugin.methods.table import LEARNERS
from reorder_plugin.methods.training import train_learner

_POINTER = {flag.name: options.option(flag) for flag in LEARNERS["pointer"].flags}


def distill_command(
    teacher: Annotated[str, Argument(help="Any reorderer, such as an accurate pointer network.")],
    source: options.Source,
    out: options.OutputFolder,
    config: options.PointerConfig = None,
    guide: Annotated[
        str | None, Option(metavar="REORDERER", help="Rules that settle a network's doubts.")
    ] = None,
    guide_weight: Annotated[float, Option(metavar="LOGIT", help="The say of --guide.")] = 1.0,
    parser: options.Parser = None,
    device: options.Device = None,
    encoding: options.Encoding = "utf-8",
    format: options.Format = None,
    init: Annotated[str | None, _POINTER["init"]] = None,
    seed: Annotated[int | None, _POINTER["seed"]] = None,
    max_updates: Annotated[int | None, _POINTER["max_updates"]] = None,
    finish: Annotated[bool, _POINTER["finish"]] = False,
) -> None:
    """Teach a small pointer network the orders of a slower reorderer."""
    flags: dict[str, Any] = {"parser": parser, "device": device, "encoding": encoding}
    flags |= {"init": init, "seed": seed, "max_updates": max_updates, "finish": finish}
    flags |= {"guide": guide, "guide_weight": guide_weight}
    distill(teacher, source, out, config=config, format=format, **flags)


def _command(learner: Learner) -> Callable[..., None]:
    def run(  # Every learner has the flags that are named here.
        source: options.Source,
        out: options.OutputFolder,
        target: options.Target = None,
        alignment: options.OptionalAlignment = None,
        dev_source: options.DevSource = None,
        dev_target: options.DevTarget = None,
        dev_alignment: options.DevAlignment = None,
        encoding: options.Encoding = "utf-8",
        fields: options.Fields = None,
        format: options.Format = None,
        tokenize: options.TokenizeSides = None,
        align_encoder: options.AlignEncoder = None,
        align_after: options.AlignAfter = None,
        rounds: options.Rounds = None,
        **own: Any,
    ) -> None:
        own |= {"align_encoder": align_encoder, "align_after": align_after, "rounds": rounds}
        bitext = partial(Bitext, encoding=encoding, fields=fields, tokenize=tokenize, format=format)
        if dev_source is None and (dev_target or dev_alignment):
            raise UsageError("the dev set has no source side", "Add --dev-src.")
        dev = None if dev_source is None else bitext(dev_source, dev_target, dev_alignment)
        train_learner(learner, bitext(source, target, alignment), out, dev=dev, **own)

    # typer reads the flags from the signature, so the learner's own take the place of `**own`.
    *shared, _ = inspect.signature(run).parameters.values()
    own = {"config": Annotated[str | None, options.config_option(learner.presets)]}
    own |= {flag.name: Annotated[flag.type | None, options.option(flag)] for flag in learner.flags}
    added = (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in own.items()
    )
    run.__signature__ = inspect.Signature([*shared, *added])  # type: ignore[attr-defined]
    return run


app = Typer(help="Learn a reorderer from a bitext.", no_args_is_help=True)
for each in LEARNERS.values():
    app.command(each.name, help=each.help)(_command(each))

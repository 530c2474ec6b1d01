"""Write the Transformer of a comparison's config as a Hydra config, for translation.sh.

It prints the number of pieces, the mode, and then the flags for decoding, one on each line.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import yaml

from reorder_plugin import ReorderError
from reorder_plugin.comparing.config import read_experiment
from reorder_plugin.comparing.transformer_config import AUTOREGRESSIVE, TransformerConfig
from reorder_plugin.comparing.transformer_recipe import NEVER, Recipe, decoding_flags, recipe_of
from reorder_plugin.core.errors import UsageError
from reorder_plugin.files.atomic import write_lines

EXPERIMENTS = Path(__file__).parents[1] / "configs" / "experiments"


def read_recipe(name: str) -> TransformerConfig:
    file = Path(name) if Path(name).is_file() else EXPERIMENTS / f"{name}.yaml"
    experiment = read_experiment(file)[0] if file.is_file() else None
    if experiment is None or "transformer" not in experiment.translators:
        remedy = (
            "Name a comparison's config with a Transformer, such as neural-recipe or ctc-recipe."
        )
        raise UsageError(f"unknown recipe '{name}'", remedy)
    if experiment.transformer.train_flags:
        remedy = "Give them to the script as Hydra overrides."
        raise UsageError("a recipe cannot have train_flags", remedy, file)
    return experiment.transformer


def with_own_checks(config: TransformerConfig) -> Recipe:
    """Here fairseq's trainer checks on dev itself: for a parallel model, only the loss."""
    recipe = recipe_of(config)
    recipe["task"]["data"] = "???"
    if not config.updates:
        recipe["dataset"] |= {
            "validate_interval": NEVER,
            "validate_interval_updates": config.check_every,
        }
        recipe["checkpoint"] |= {"save_interval": NEVER, "patience": config.patience}
        recipe["checkpoint"]["keep_best_checkpoints"] = config.average
    if not config.updates and config.model == AUTOREGRESSIVE:
        recipe["task"] |= {"eval_bleu": True, "eval_tokenized_bleu": True}
        recipe["task"]["eval_bleu_args"] = '{"beam": 1, "max_len_a": 2, "max_len_b": 10}'
        recipe["task"]["eval_bleu_remove_bpe"] = "sentencepiece" if config.pieces else None
        recipe["checkpoint"] |= {
            "best_checkpoint_metric": "bleu",
            "maximize_best_checkpoint_metric": True,
        }
    return recipe


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recipe", help="a config, or the name of one in configs/experiments")
    parser.add_argument("output", help="the Hydra config")
    parser.add_argument("pieces", type=int, nargs="?", help="in place of the config's")
    args = parser.parse_args()
    try:
        config = read_recipe(args.recipe)
        config = config if args.pieces is None else replace(config, pieces=args.pieces)
        write_lines(args.output, yaml.safe_dump(with_own_checks(config)).splitlines())
    except ReorderError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    print(config.pieces or "", config.modes[0], *decoding_flags(config), sep="\n")

"""Running fairseq's trainer inside this process."""

from collections.abc import Sequence
from contextlib import nullcontext

import torch
from fairseq import checkpoint_utils, options

from reorder_plugin.fairseq_ext.quiet import quiet_fairseq


def run_trainer(arguments: Sequence[str]) -> None:
    """Do what `fairseq-train` does with these arguments."""
    with quiet_fairseq():
        from fairseq_cli import train  # Its import would send the root logger to standard output.

        vars(checkpoint_utils.save_checkpoint).pop("best", None)  # Left by an earlier training.
        vars(train.should_stop_early).clear()
        args = options.parse_args_and_arch(options.get_training_parser(), list(arguments))
        on_gpu = torch.cuda.is_available() and not args.cpu
        # The trainer takes the current GPU. Only fairseq's launcher of workers heeds --device-id.
        with torch.cuda.device(args.device_id) if on_gpu else nullcontext():
            train.main(args)

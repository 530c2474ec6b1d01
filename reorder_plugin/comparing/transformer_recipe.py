"""What a `TransformerConfig` means to fairseq, in a comparison and in `train/translation.sh`."""

import shlex
from typing import Any

from reorder_plugin.comparing.transformer_config import AUTOREGRESSIVE, CTC, NAT, TransformerConfig

Recipe = dict[str, dict[str, Any]]
"""fairseq's settings in their groups, as a Hydra config has them."""

NEVER = 10**6  # As an interval in epochs.
_PARALLEL = "preordered_translation_lev"
_SMOOTHING = {"label_smoothing": 0.1}
_MODELS: dict[str, Recipe] = {
    AUTOREGRESSIVE: {
        "task": {"_name": "preordered_translation"},
        "model": {"_name": "preordered_transformer"},
        "criterion": {"_name": "label_smoothed_cross_entropy", **_SMOOTHING},
    },
    NAT: {
        "task": {"_name": _PARALLEL, "noise": "full_mask"},
        "model": {
            "_name": "nonautoregressive_transformer",
            "src_embedding_copy": True,
            "pred_length_offset": True,
            **_SMOOTHING,
        },
        "criterion": {"_name": "nat_loss"},
    },
    CTC: {
        "task": {"_name": _PARALLEL, "noise": "no_noise"},
        "model": {"_name": "preordered_ctc"},
        "criterion": {"_name": "nat_loss"},
    },
}
_DECODING = {
    AUTOREGRESSIVE: "--max-len-a=2 --max-len-b=10",
    NAT: f"--task={_PARALLEL} --iter-decode-max-iter=0",
    CTC: f"--task={_PARALLEL} --iter-decode-eos-penalty=3",  # The best on Tanaka's dev set.
}


def recipe_of(config: TransformerConfig) -> Recipe:
    kind = _MODELS[config.model]
    shape = {
        "embed_dim": config.width,
        "ffn_embed_dim": config.feed_forward,
        "attention_heads": config.heads,
        "normalize_before": True,  # Stable at a high learning rate.
    }
    # A rate that falls to zero needs to know its end.
    schedule = {"_name": "inverse_sqrt", "warmup_updates": 1000}
    if config.updates:
        schedule = {"_name": "polynomial_decay", "warmup_updates": min(300, config.updates // 8)}
    return {
        "common": {"log_format": "simple", "log_interval": 100},
        "task": dict(kind["task"]),
        "model": {
            **kind["model"],
            **{f"{side}_{key}": shape[key] for side in ("encoder", "decoder") for key in shape},
            "encoder_layers": config.layers,
            "decoder_layers": config.decoder_layers or config.layers,
            "share_decoder_input_output_embed": True,
            "share_all_embeddings": bool(config.pieces),  # So that names are easy to copy.
            "dropout": config.dropout,
        },
        "criterion": dict(kind["criterion"]),
        "dataset": {
            "max_tokens": config.max_tokens,
            "required_batch_size_multiple": 1,
            "num_workers": 0,
            "skip_invalid_size_inputs_valid_test": True,
        },
        "optimization": {"max_update": config.budget, "lr": [config.learning_rate], "clip_norm": 1},
        "optimizer": {"_name": "adam", "adam_betas": "(0.9,0.98)"},
        "lr_scheduler": schedule,
        "checkpoint": {
            "no_epoch_checkpoints": True,
            "save_interval_updates": config.check_every,  # An epoch of a large corpus takes hours.
            "keep_interval_updates": 2,  # To fall back on, if the last checkpoint is cut short.
        },
    }


def training_flags(config: TransformerConfig) -> list[str]:
    """For a comparison, which runs `fairseq-train` from one check on dev to the next."""
    flags = ["--disable-validation", f"--save-interval={NEVER}", "--distributed-world-size=1"]
    for group, settings in recipe_of(config).items():
        for key, value in settings.items():
            name = {"model": "arch"}.get(group, group) if key == "_name" else key
            flag = "--" + name.replace("_", "-")
            if isinstance(value, bool):
                flags += [flag] * value
            else:
                flags.append(f"{flag}={value[0] if isinstance(value, list) else value}")
    flags += [f"--total-num-update={config.updates}"] * bool(config.updates)
    return [*flags, *_precision(config), *shlex.split(config.train_flags)]


def decoding_flags(config: TransformerConfig) -> list[str]:
    return [
        *_DECODING[config.model].split(),
        *["--post-process=sentencepiece"] * bool(config.pieces),
        *shlex.split(config.generate_flags),
    ]


def _precision(config: TransformerConfig) -> list[str]:
    import torch

    is_chosen = any(flag in config.train_flags for flag in ("--cpu", "fp16", "bf16"))
    return ["--amp"] * (torch.cuda.is_available() and not is_chosen)

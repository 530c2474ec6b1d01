"""Converting a checkpoint for CTranslate2, into a folder that needs no fairseq.

CTranslate2's own converter reads a file and builds the model itself, which fails on the plugin's
key, task and architecture. So fairseq loads the model here, and the converter only copies weights.
"""

from pathlib import Path
from typing import Any, NoReturn

import torch
from fairseq import checkpoint_utils
from fairseq.models.nat import FairseqNATModel
from fairseq.models.transformer import TransformerModelBase

from reorder_plugin.core.arguments import checks_types
from reorder_plugin.core.errors import UsageError, import_extra
from reorder_plugin.fairseq_ext.checkpoints import read_without_weights
from reorder_plugin.fairseq_ext.data_record import is_preordered
from reorder_plugin.fairseq_ext.quiet import quiet_fairseq
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import new_model_folder
from reorder_plugin.systems.exported import EXTRA, KIND, NETWORK, write_description
from reorder_plugin.systems.neural_source import GIVEN_ORDERS, SourceRecord
from reorder_plugin.text.subwords import WORDS

_TOLERANCE = 0.02  # In a token's log probability.


@checks_types
def export_transformer(checkpoint: File, data: File, output: File) -> None:
    """Write a folder that `ExportedTransformer` and `reorder translate` take.

    Args:
        checkpoint: Of an autoregressive Transformer, in mode `text` or `original`.
        data: The folder of `fairseq-preprocess --reorderer` that it was trained on.
        output: It gets the converted model, the reorderer, its tokenisers and the subword model.

    >>> export_transformer("checkpoints/checkpoint_best.pt", "data-bin", "served")  # doctest: +SKIP
    """
    import_extra("ctranslate2", EXTRA)
    with new_model_folder(output, KIND) as draft, quiet_fairseq(), torch.no_grad():
        model, task = _load(checkpoint, data)
        (record,) = task.records.values()
        _check_source(record, data)
        try:
            spec = _spec(model, task)
            spec.validate()
            spec.optimize()
            (draft / NETWORK).mkdir()
            spec.save(str(draft / NETWORK))
            is_same = _scores_alike(model, task, draft / NETWORK)
        except (AttributeError, KeyError, RuntimeError, ValueError) as error:
            _refuse(f"CTranslate2 lacks an option of this Transformer ({error})", checkpoint)
        if not is_same:
            _refuse(
                "CTranslate2 lacks an option of this Transformer, and scores otherwise", checkpoint
            )
        write_description(draft, record, task.target_dictionary.symbols, min(model.max_positions()))


def _load(checkpoint: File, data: File) -> tuple[Any, Any]:
    """fairseq's loading also checks that the checkpoint was trained on this order."""
    if not is_preordered(data):
        remedy = "Name the --destdir of fairseq-preprocess --reorderer."
        raise UsageError("there is no pre-ordered data here", remedy, data)
    read_without_weights(checkpoint)
    (model,), _, task = checkpoint_utils.load_model_ensemble_and_task(
        [str(checkpoint)], {"data": str(data), "eval_bleu": False}
    )
    if task.provenance.is_multilingual:
        _refuse("a multilingual model needs a reorderer and a tag for each direction", checkpoint)
    if isinstance(model, FairseqNATModel):
        _refuse("CTranslate2 has no parallel decoding", checkpoint)
    if not isinstance(model, TransformerModelBase):
        _refuse(
            f"CTranslate2 converts only Transformers, and no {type(model).__name__}", checkpoint
        )
    return model.float().eval(), task


def _check_source(record: SourceRecord, data: File) -> None:
    settings = record.settings
    if settings.has_second_encoding:
        _refuse(
            f"CTranslate2 has no second position encoding, which mode {settings.mode} needs", data
        )
    if settings.identity == GIVEN_ORDERS:
        _refuse("data made with --orders has no reorderer for raw input", data)
    if settings.subwords != WORDS and not settings.sentencepiece_model:
        cause = "the text was split before --sentencepiece-model could record the subword model"
        _refuse(cause, data)


def _refuse(reason: str, file: File) -> NoReturn:
    raise UsageError(f"cannot export: {reason}", "Translate with fairseq-interactive.", file)


def _spec(model: Any, task: Any) -> Any:
    from ctranslate2.converters import fairseq as converter
    from ctranslate2.specs import Activation, TransformerSpec

    encoder, decoder = model.encoder, model.decoder
    activations = {"relu": Activation.RELU, "gelu": Activation.GELU, "swish": Activation.SWISH}
    activations |= dict.fromkeys(["gelu_accurate", "gelu_fast"], Activation.GELUTanh)
    spec = TransformerSpec.from_config(
        (len(encoder.layers), len(decoder.layers)),
        encoder.layers[0].self_attn.num_heads,
        pre_norm=encoder.layers[0].normalize_before,
        activation=activations[str(encoder.cfg.activation_fn)],
        layernorm_embedding=encoder.layernorm_embedding is not None,
    )
    converter.set_transformer_encoder(spec.encoder, encoder)
    converter.set_transformer_decoder(spec.decoder, decoder)
    spec.register_source_vocabulary(task.source_dictionary.symbols)
    spec.register_target_vocabulary(task.target_dictionary.symbols)
    spec.config.decoder_start_token, spec.config.add_source_eos = spec.config.eos_token, True
    return spec


def _scores_alike(model: Any, task: Any, converted: Path) -> bool:
    """fairseq has more options than a list of ours could name, so a made-up pair tries them all."""
    from ctranslate2 import Translator

    sides = task.source_dictionary, task.target_dictionary
    words = [side.symbols[side.nspecial :][: min(12, *model.max_positions()) - 1] for side in sides]
    (found,) = Translator(str(converted), intra_threads=1).score_batch([words[0]], [words[1]])
    source, target = (
        torch.tensor([[*map(side.index, its), side.eos()]])
        for side, its in zip(sides, words, strict=True)
    )
    output = model(source, torch.tensor([source.size(1)]), target.roll(1))
    expected = model.get_normalized_probs(output, log_probs=True).gather(2, target[..., None])
    return torch.allclose(torch.tensor(found.log_probs), expected.flatten(), atol=_TOLERANCE)

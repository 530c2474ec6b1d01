import re
from argparse import Namespace
from itertools import groupby, product
from types import SimpleNamespace

import pytest
import torch
from fairseq.data import Dictionary
from fairseq.iterative_refinement_generator import IterativeRefinementGenerator
from fairseq.models import ARCH_CONFIG_REGISTRY
from safetensors.torch import load_file

from reorder_plugin.core.errors import UsageError
from reorder_plugin.fairseq_ext.ctc import ARCHITECTURE, CtcTransformer
from reorder_plugin.fairseq_ext.repairs import without_fast_path

BOS, PAD, EOS, A, B = 0, 1, 2, 4, 5
SOURCES = [[*words, EOS] for size in (1, 2, 3) for words in product((A, B), repeat=size)]


@pytest.fixture
def model():
    words = Dictionary()
    words.encode_line("a b")
    args = Namespace(encoder_layers=1, decoder_layers=1, encoder_embed_dim=8)
    args.encoder_ffn_embed_dim = 8
    args.encoder_attention_heads = args.decoder_attention_heads = 2
    ARCH_CONFIG_REGISTRY[ARCHITECTURE](args)
    torch.manual_seed(5)
    task = SimpleNamespace(source_dictionary=words, target_dictionary=words)
    model = without_fast_path(CtcTransformer.build_model, args, task).eval().requires_grad_(False)
    model.decoder.output_projection.weight[1:4] = 0  # So that words and blanks win, and not marks.
    return model


def slot_scores(model, source):
    source = torch.tensor([source])
    return model._scores(model._slots(source), model.encoder(source))[0]


def collapsed(path):
    return [token for token, _ in groupby(path) if token != BOS]


def loss(model, sources, targets):
    return float(model(torch.tensor(sources), None, None, torch.tensor(targets))["ctc"]["loss"])


@pytest.mark.parametrize("words", [[A], [A, B], [A, A], [B, A, B, A]])
def test_the_loss_sums_every_way_to_fill_the_slots(model, words):
    scores = slot_scores(model, [A, EOS])
    paths = [path for path in product((BOS, A, B), repeat=4) if collapsed(path) == words]
    total = torch.stack([scores[range(4), path].sum() for path in paths]).logsumexp(0)
    assert loss(model, [[A, EOS]], [[BOS, *words, EOS]]) == pytest.approx(-total / len(words))


def test_padding_and_a_target_too_long_for_its_slots_add_no_loss(model):
    alone = loss(model, [[A, EOS]], [[BOS, B, EOS]])
    sources, targets = (
        [[PAD, A, EOS], [A, B, EOS]],
        [[BOS, B, EOS, *[PAD] * 4], [BOS, *[A] * 5, EOS]],
    )
    assert loss(model, sources, targets) * 6 == pytest.approx(alone, rel=1e-5)


def translations(model, **options):
    batch = torch.tensor([[PAD] * (4 - len(each)) + each for each in SOURCES])
    sample = {"net_input": {"src_tokens": batch, "src_lengths": (batch != PAD).sum(1)}}
    found = IterativeRefinementGenerator(model.tgt_dict, **options).generate([model], sample)
    return [best["tokens"].tolist() for (best,) in found]


@pytest.mark.parametrize("penalty", [0, 20])
def test_a_translation_is_the_best_path_without_its_blanks_and_repeats(model, saved, penalty):
    model.load_state_dict(load_file(saved / "ctc-v1.safetensors"))
    taken_off = penalty * (torch.arange(len(model.tgt_dict)) == BOS)
    paths = [(slot_scores(model, each) - taken_off).argmax(-1).tolist() for each in SOURCES]
    expected = [[token for token in collapsed(path) if token != PAD] + [EOS] for path in paths]
    assert translations(model, eos_penalty=penalty) == expected
    assert len(set(map(tuple, expected))) > 3
    assert any(BOS in path for path in paths) == (penalty == 0)
    assert any(len(collapsed(path)) < len(path) for path in paths)


def test_saved_weights_keep_their_meaning(model, saved):
    """They were taught to write b for a, and a for b."""
    model.load_state_dict(load_file(saved / "ctc-v1.safetensors"), strict=True)
    taught = {A: B, B: A, EOS: EOS}
    assert translations(model) == [[taught[token] for token in each] for each in SOURCES]


def test_every_weight_gets_a_gradient_as_distributed_training_demands(model):
    assert model.decoder.embed_tokens.weight is not model.decoder.output_projection.weight
    source, target = torch.tensor([[A, EOS]]), torch.tensor([[BOS, B, EOS]])
    model.requires_grad_()(source, None, None, target)["ctc"]["loss"].backward()
    idle = [name for name, each in model.named_parameters() if each.grad is None]
    # In fairseq 0.12.2, any encoder layer has spare weights of its own, for the fast path.
    assert [name for name in idle if not re.fullmatch(r"encoder\.layers\.0\.\w+", name)] == []


def test_a_model_needs_slots(model):
    model.args.slots = 0
    with pytest.raises(UsageError, match="--slots is 0"):
        CtcTransformer(model.args, model.encoder, model.decoder)

"""What only a GPU would show: with stand-ins everywhere, and on CUDA where there is one."""

import inspect
import shutil
import textwrap
from types import SimpleNamespace

import pytest
import torch
from fairseq import iterative_refinement_generator as refinement
from fairseq.data import Dictionary
from fairseq.models.transformer import TransformerModel
from fairseq.optim.amp_optimizer import AMPOptimizer
from fairseq.tasks.translation_lev import TranslationLevenshteinConfig, TranslationLevenshteinTask

from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.comparing.transformer_recipe import training_flags
from reorder_plugin.fairseq_ext import patches
from reorder_plugin.methods.pointer.reorderer import PointerReorderer

on_cuda = pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no GPU")
PARALLEL = {
    "ctc": ("--arch=preordered_ctc --noise=no_noise", ""),
    "cmlm": ("--arch=cmlm_transformer --noise=random_mask", "--iter-decode-with-beam=2"),
}


class OnDevice(torch.Tensor):
    """It refuses what a CUDA tensor refuses: to index a host tensor, and to become an array."""

    is_cpu = False

    def cpu(self):
        return self.as_subclass(torch.Tensor)

    @classmethod
    def __torch_function__(cls, func, types, args=(), kwargs=None):
        indexes_host = func is torch.Tensor.__getitem__ and not isinstance(args[0], cls)
        if indexes_host or func is torch.Tensor.__array__:
            raise RuntimeError("this tensor is not on the host")
        return super().__torch_function__(func, types, args, kwargs)


class Echo(torch.nn.Module):
    """A parallel model that writes its source. The second of its two lengths scores better."""

    allow_length_beam = True
    encoder = SimpleNamespace(reorder_encoder_out=lambda *_: None)

    def forward_encoder(self, _):
        return None

    def initialize_output_tokens(self, _, tokens):
        return refinement.DecoderOut(tokens, tokens.float(), None, 0, 0, None)

    def regenerate_length_beam(self, out, _):
        return self.initialize_output_tokens(_, torch.cat([out[0], out[0] + 1]))

    def forward_decoder(self, out, _, **options):
        return out


@pytest.mark.parametrize(("beam", "expected"), [(1, [4, 5]), (2, [5, 6])])
def test_upstreams_parallel_decoder_runs_off_the_host(beam, expected):
    ours = refinement.IterativeRefinementGenerator
    source = textwrap.dedent(inspect.getsource(ours.generate))
    names = dict(vars(refinement))
    exec(source.replace(".to(sent_idxs.device)", ""), names)  # As in 0.12.2.
    upstream = type("Upstream", (ours,), {"generate": names["generate"]})
    tokens = torch.tensor([[4, 5]]).as_subclass(OnDevice)
    arguments = [Echo()], {"net_input": {"src_tokens": tokens, "src_lengths": None}}
    with pytest.raises(RuntimeError, match="not on the host"):
        upstream(Dictionary(), beam_size=beam).generate(*arguments)
    for owner, *patch in patches.PATCHES:
        if owner is ours:
            patches.wrap(upstream, *patch)
    ((best,),) = upstream(Dictionary(), beam_size=beam).generate(*arguments)
    assert best["tokens"].tolist() == expected


@pytest.mark.parametrize("amp", [True, False])
def test_parallel_models_heed_amp(monkeypatch, amp):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    seen = []
    optimizer = object.__new__(AMPOptimizer) if amp else SimpleNamespace()
    optimizer.backward = lambda _: seen.append(torch.is_autocast_enabled())
    task = TranslationLevenshteinTask(TranslationLevenshteinConfig(noise="no_noise"), None, None)

    def criterion(*_):
        seen.append(torch.is_autocast_enabled())
        return 0, 1, {}

    task.train_step({"target": None}, Echo(), criterion, optimizer, 0)
    assert seen == [amp, False]


@pytest.mark.parametrize(
    ("has_gpu", "flags", "amp"), [(True, "", True), (True, "--fp16", False), (False, "", False)]
)
def test_a_comparison_trains_in_mixed_precision_on_a_gpu(monkeypatch, has_gpu, flags, amp):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: has_gpu)
    assert ("--amp" in training_flags(TransformerConfig(train_flags=flags))) == amp


@pytest.fixture
def trained(fairseq, preprocess, synthetic, saved, tiny):
    def train(*flags):
        splits = (f"--{name}pref={synthetic}/dev" for name in ("train", "valid", "test"))
        preprocess("--reorderer", shutil.copytree(saved / "pointer-v4", "pointer"), *splits)
        briefly = "--optimizer=adam --max-tokens=400 --max-update=2 --num-workers=0 --save-dir=."
        fairseq("train", "data-bin", *briefly.split(), *tiny, *flags)

    return train


@pytest.mark.parametrize("device", ["meta", pytest.param("cuda:0", marks=on_cuda)])
def test_raw_input_is_reordered_where_the_model_is(trained, monkeypatch, device):
    trained("--arch=transformer")
    hub = TransformerModel.from_pretrained(".", "checkpoint_last.pt", "./data-bin").to(device)
    load, asked = PointerReorderer.load, []

    def watched(folder, device=None):
        asked.append(device)
        return load(folder, "cpu" if device == "meta" else device)

    monkeypatch.setattr(PointerReorderer, "load", watched)
    hub.task.build_generator(hub.models, hub.cfg.generation)
    hub.task.build_dataset_for_inference([hub.encode("the cook sold the map .")], None)
    assert asked == ["meta" if device == "meta" else None]  # Either takes a network off the CPU.


@on_cuda
@pytest.mark.parametrize("model", PARALLEL)
def test_parallel_models_train_in_mixed_precision_and_decode_on_cuda(trained, fairseq, model):
    training, decoding = (flags.split() for flags in PARALLEL[model])
    kinds = set()

    def note(module, _, output):
        if isinstance(module, torch.nn.Linear) and module.training:
            kinds.add(output.dtype)

    with torch.nn.modules.module.register_module_forward_hook(note):
        trained("--task=translation_lev", "--criterion=nat_loss", "--amp", *training)
    assert kinds == {torch.float16}
    flags = "data-bin", "--task=translation_lev", "--path=checkpoint_last.pt", *decoding
    found, on_cpu = (fairseq("generate", *flags, *more).field("H") for more in ([], ["--cpu"]))
    assert len(found) == len(on_cpu) > 0


@on_cuda
def test_ctc_without_shared_embeddings_survives_distributed_training(trained, tmp_path):
    trained("--task=translation_lev", "--criterion=nat_loss", *PARALLEL["ctc"][0].split())
    (model,) = TransformerModel.from_pretrained(".", "checkpoint_last.pt", "./data-bin").models
    torch.distributed.init_process_group("nccl", f"file://{tmp_path}/meeting", world_size=1, rank=0)
    try:
        wrapped = torch.nn.parallel.DistributedDataParallel(model.cuda())
        tokens = torch.tensor([[4, 5, 2]], device="cuda")
        for _ in range(2):  # The second step finds that the first is still waiting.
            wrapped(tokens, None, None, tokens)["ctc"]["loss"].backward()
    finally:
        torch.distributed.destroy_process_group()
    assert all(each.grad is not None for each in model.parameters())

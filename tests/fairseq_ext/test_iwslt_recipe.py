"""fairseq's recipe for IWSLT'14, with `--user-dir` and `--reorderer` as the only additions."""

import math
import runpy
import shlex
import subprocess
from pathlib import Path

import pytest
import torch
from fairseq.models.transformer import TransformerModel
from subword_nmt.apply_bpe import BPE
from subword_nmt.learn_bpe import learn_bpe

from reorder_plugin import user_dir

TRAIN = """
    data-bin --arch transformer_iwslt_de_en --share-decoder-input-output-embed
    --optimizer adam --adam-betas '(0.9, 0.98)' --clip-norm 0.0
    --lr 5e-4 --lr-scheduler inverse_sqrt --warmup-updates 4000
    --dropout 0.3 --weight-decay 0.0001
    --criterion label_smoothed_cross_entropy --label-smoothing 0.1 --max-tokens 4096
    --eval-bleu --eval-bleu-args '{"beam": 5, "max_len_a": 1.2, "max_len_b": 10}'
    --eval-bleu-detok moses --eval-bleu-remove-bpe --eval-bleu-print-samples
    --best-checkpoint-metric bleu --maximize-best-checkpoint-metric
"""
QUICKLY = "--lr=0.02 --warmup-updates=4 --max-tokens=500"
TWO_WORKERS = """
    --distributed-world-size=2 --distributed-no-spawn --distributed-backend=gloo
    --ddp-backend=legacy_ddp
"""
AVERAGE = Path(__file__).parents[2] / "train" / "average_checkpoints.py"


def apply_bpe(corpus):
    lines = [line for file in sorted(corpus.glob("train.??")) for line in open(file)]  # noqa: SIM115
    with open("code", "w+") as codes:
        learn_bpe(lines, codes, 60)
        bpe = BPE(codes)
    for file in corpus.glob("*.??"):
        Path(file.name).write_text(
            "".join(map(bpe.process_line, file.read_text().splitlines(True)))
        )


def train_with_two_workers(flags, until):
    meeting = f"--distributed-init-method=file://{Path.cwd()}/meeting-{until}"
    command = ["fairseq-train", *flags, *TWO_WORKERS.split(), meeting, f"--max-update={until}"]
    workers = []
    try:
        for rank in 0, 1:
            with open(f"{rank}.log", "w") as log:
                ranked = [*command, f"--distributed-rank={rank}", "--user-dir", user_dir()]
                workers.append(subprocess.Popen(ranked, stdout=log, stderr=log))
        for rank in 1, 0:
            assert workers[rank].wait(300) == 0, Path(f"{rank}.log").read_text()[-3000:]
    finally:
        for worker in workers:
            worker.kill()
    return Path("0.log").read_text()


def test_the_recipe_from_text_to_translations(
    preprocess, fairseq, fairseq_process, synthetic, saved, tiny, loopback_only, monkeypatch
):
    apply_bpe(synthetic)
    assert "@@ " in Path("test.en").read_text()
    splits = "--trainpref=train", "--validpref=dev", "--testpref=test"
    preprocess(*splits, "--workers=2", "--reorderer", saved / "pointer-v1")

    flags = [*shlex.split(TRAIN), *tiny, *QUICKLY.split()]
    train_with_two_workers(flags, until=20)
    log = train_with_two_workers(flags, until=40)
    assert "Loaded checkpoint checkpoints/checkpoint_last.pt" in log
    assert "@ 20 updates)" in log
    assert "best_bleu" in log

    epochs = sorted(Path("checkpoints").glob("checkpoint?.pt"))[-2:]
    monkeypatch.setattr("sys.argv", ["", "--inputs", *map(str, epochs), "--output", "average.pt"])
    runpy.run_path(str(AVERAGE), run_name="__main__")
    first, second, average = (
        torch.load(file)["model"]["encoder.embed_tokens.weight"] for file in (*epochs, "average.pt")
    )
    assert not torch.equal(first, second)
    torch.testing.assert_close(average, (first + second) / 2)

    search = "data-bin", "--path=average.pt", "--beam=5", "--remove-bpe", "--max-len-b=20"
    generated = fairseq("generate", *search, "--batch-size=128")
    text = (synthetic / "test.en").read_text()
    typed = fairseq_process(
        "interactive", *search, "--bpe=subword_nmt", "--bpe-codes=code", stdin=text
    )
    assert typed.agrees_with(generated)
    assert typed.field("S") == generated.field("S") == text.splitlines()

    hub = TransformerModel.from_pretrained(
        ".", "average.pt", "./data-bin", bpe="subword_nmt"
    ).eval()
    found = hub.generate([hub.encode(line) for line in text.splitlines()], beam=5, max_len_b=20)
    assert [hub.decode(best["tokens"]) for best, *_ in found] == generated.field("D")
    scores = [float(best["score"]) / math.log(2) for best, *_ in found]
    assert scores == pytest.approx(generated.scores(), abs=1e-4)

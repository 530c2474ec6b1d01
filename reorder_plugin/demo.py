"""`reorder demo`: its steps, and what it prints."""

import logging
from dataclasses import replace
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

import sacrebleu
import yaml

from reorder_plugin.api import reorder
from reorder_plugin.comparing import fairseq_commands
from reorder_plugin.comparing.cache import CACHE_NAME
from reorder_plugin.comparing.comparison import Comparison
from reorder_plugin.comparing.experiment import compare
from reorder_plugin.comparing.transformer_config import TransformerConfig
from reorder_plugin.comparing.transformer_recipe import decoding_flags, training_flags
from reorder_plugin.corpora.folder import CorpusFolder
from reorder_plugin.corpora.synthetic import write_synthetic_corpus
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.files.lines import File
from reorder_plugin.files.model_folder import new_model_folder, write_config
from reorder_plugin.formats.sentences import read_sentences
from reorder_plugin.methods.training import train_pointer

logger = logging.getLogger(__name__)

_KIND = "demo"
_SYNTHETIC_POINTER = "training: {alignments: 2, epochs: 3}"
_SYNTHETIC_UPDATES, _REAL_UPDATES = 300, 2000
_TINY_TRANSFORMER = TransformerConfig(
    layers=1,
    decoder_layers=2,
    width=64,
    feed_forward=128,
    dropout=0,
    learning_rate=5e-3,
    max_tokens=1100,
    train_flags="--arch=transformer --label-smoothing=0",
)
_EXAMPLES_SHOWN = 4


def run_demo(output: File, data: File | None = None, languages: str | None = None) -> None:
    real = None if data is None else CorpusFolder.find(data, languages)
    with new_model_folder(output, _KIND) as folder:
        corpus = real or _synthetic_corpus(folder)
        config = None if real else folder / "pointer.yaml"
        train_pointer(
            corpus.bitext("train"), folder / "reorderer", dev=corpus.bitext("dev"), config=config
        )
        printed = ["fairseq is not installed, so the Transformer is left out."]
        if find_spec("fairseq"):
            printed = _translate(corpus, folder, _REAL_UPDATES if real else _SYNTHETIC_UPDATES)
        printed.append(str(_compare(corpus, folder, is_real=real is not None)))
        write_config(folder, _KIND, format_version=1, synthetic=real is None)
    caveat = "" if real else "These figures are synthetic, and say nothing about real text.\n"
    printed.append(f"{caveat}Open {Path(output, 'report.html')}. The models are beside it.")
    write_lines("-", ["\n\n".join(printed)])


def _synthetic_corpus(folder: Path) -> CorpusFolder:
    write_synthetic_corpus(folder / "synthetic-en-ja")
    write_lines(folder / "pointer.yaml", [_SYNTHETIC_POINTER])
    return CorpusFolder.find(folder / "synthetic-en-ja")


@fairseq_commands.in_one_process()
def _translate(corpus: CorpusFolder, folder: Path, updates: int) -> list[str]:
    """Go through fairseq's commands, and return some sentences and the score, as paragraphs."""
    logger.info("running fairseq-preprocess, fairseq-train and fairseq-generate")
    fairseq_commands.preprocess(folder, corpus, "--reorderer", "reorderer")
    config, test = replace(_TINY_TRANSFORMER, updates=updates), corpus.bitext("test")
    fairseq_commands.train(folder, *training_flags(config))
    last = fairseq_commands.CHECKPOINT
    translations = fairseq_commands.generate(folder, last, "test", *decoding_flags(config))
    write_lines(folder / "test.translated", translations)
    references = [str(pair.target) for pair in test]
    rows = zip(
        reorder(folder / "reorderer", read_sentences(test.source)),
        translations,
        references,
        strict=True,
    )
    examples = [
        f"before       {reordering.sentence}\nafter        {reordering}\n"
        f"translation  {translation}\nreference    {reference}"
        for reordering, translation, reference in islice(rows, _EXAMPLES_SHOWN)
    ]
    bleu = sacrebleu.corpus_bleu(translations, [references], tokenize="none", force=True).score
    return [
        *examples,
        f"A tiny Transformer, after a short training: BLEU {bleu:.2f} on {corpus.path.name}",
    ]


def _compare(corpus: CorpusFolder, folder: Path, is_real: bool) -> Comparison:
    """The config stays in the folder, for users to extend."""
    place = str(corpus.path) if is_real else corpus.path.name
    experiment = {
        "corpus": {"folder": place, "languages": f"{corpus.source}-{corpus.target}"},
        "reorderers": [{"name": "pointer", "method": "./reorderer"}],
        "seeds": [1],
        "phrasal": {
            "aligner": "hmm",
            "other_distortion_limits": [0],
            "tuning": {"rounds": 3},
            "search": {"beam": 30, "pop_limit": 100},
        },
    }
    write_lines(folder / "comparison.yaml", [yaml.safe_dump(experiment, sort_keys=False)])
    (folder / CACHE_NAME).mkdir()
    return compare(folder / "comparison.yaml", folder)

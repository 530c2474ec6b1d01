"""Build a model that ships with the package, as WORK/NAME. It resumes, and takes CPU-hours.

    python train/ready_made.py en-ja|ja-en WORK

The corpora are read from $REORDER_DATA (by default corpora/), and are downloaded if missing.
It needs the extras japanese, pretrained and spacy, and spaCy's en_core_web_sm.
"""

import argparse
import logging
import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import spacy
from english_text import addresses, wikipedia

import reorder_plugin as rp
from reorder_plugin.files.atomic import write_lines
from reorder_plugin.formats.conllu import format_conllu
from reorder_plugin.formats.text import plain
from reorder_plugin.methods.pointer.saved_model import compacted, weights_file, write_weights
from reorder_plugin.text.record import Side, TextRecord
from reorder_plugin.text.tokenizers import Tokenizer

DATA = Path(os.environ.get("REORDER_DATA", Path(__file__).parents[1] / "corpora"))
ENGLISH, JAPANESE = Tokenizer("moses:en"), Tokenizer("fugashi")
KYOTO, TANAKA = "kyoto-en-ja", "tanaka-en-ja"
PARSER, LONGEST = "spacy:en_core_web_sm", 60
# Smaller than `fast` but for the LSTM. One pass over much text needs little dropout.
NETWORK = {"word_size": 96, "affix_size": 16, "decoder_size": 64, "dropout": 0.05}
TRAINING = {"epochs": 1, "batch_size": 48, "min_word_count": 3, "max_length": LONGEST}
WORDS = {"word_vectors": "google-bert/bert-base-uncased", "max_vocabulary": 18_000}
SECOND_THIRD = {"max_vocabulary": 15_000, "learning_rate": 2e-3, "patience": 100}
TO_THE_END = {"max_updates": 100_000, "patience": 100}


def corpus(name: str) -> Iterator[tuple[str, str]]:
    """English and Japanese, both split as Kyoto's are."""
    if not (DATA / name).is_dir():
        rp.download_corpus(name, DATA / name)
    files = (DATA / name / f"train.{side}" for side in ("en", "ja"))
    for pair in rp.Bitext(*(each if each.exists() else f"{each}.gz" for each in files)):
        if name == TANAKA:
            yield str(pair.source), str(JAPANESE("".join(pair.target.tokens)))
        elif len(pair.source) <= LONGEST:
            yield str(pair.source), str(pair.target)


def varied_english(work: Path) -> Iterator[rp.Sentence]:
    """Half is split as Moses does it and half as treebanks do, since users bring both."""
    treebank = spacy.blank("en").tokenizer
    for number, line in enumerate(dict.fromkeys([*wikipedia(work), *addresses(work)])):
        yield ENGLISH(line) if number % 2 else rp.Sentence(tuple(map(str, treebank(line))))
    for name, step in (KYOTO, 20), (TANAKA, 4):
        yield from (rp.Sentence.from_text(en) for en, _ in islice(corpus(name), 0, None, step))


def parsed_english(work: Path) -> Path:
    """The parser sees the capitals, and the student does not."""
    if not (file := work / "english.conllu").exists():
        parsed = rp.reorder("precedence", varied_english(work), parser=PARSER)
        lowered = (plain(each.sentence, lower=True) for each in parsed)
        write_lines(file, (format_conllu(each, list(range(len(each)))) for each in lowered))
    return file


def train_en_ja(work: Path) -> rp.Model:
    """Kyoto's links teach Japanese order. Then a parser's rules teach the English of elsewhere."""
    first, second = work / "from-links", work / "distilled"
    training = TRAINING | WORDS | TO_THE_END
    if not first.exists():
        english, japanese = map(list, zip(*corpus(KYOTO), *corpus(TANAKA), strict=True))
        config = {"network": NETWORK, "training": training}
        rp.train_pointer(rp.Bitext(english, japanese), first, config=config)
    if not second.exists():
        config = {"network": NETWORK | {"dropout": 0.1}}
        config["training"] = training | {"epochs": 2, "learning_rate": 1e-3}
        text, guide = parsed_english(work), {"guide": "precedence", "guide_weight": 0.3}
        rp.distill(first, text, second, init=first, config=config, **guide)
    return rp.load_reorderer(second)


def train_ja_en(work: Path) -> rp.Model:
    """A third of Kyoto, and then another, which is aligned in the order that the first taught."""
    model = None
    for third, changes in enumerate([{"max_vocabulary": 20_000}, SECOND_THIRD]):
        if not (folder := work / f"from-japanese-{third + 1}").exists():
            pairs = [*islice(corpus(KYOTO), third, None, 3), *corpus(TANAKA)]
            english, japanese = map(list, zip(*pairs, strict=True))
            config = {"network": NETWORK, "training": TRAINING | changes}
            text = rp.Bitext(japanese, english)
            rp.train_pointer(text, folder, config=config, init=model, align_after=model)
        model = rp.load_reorderer(folder)
    return model


def publish(model: rp.Model, tokenizer: Tokenizer, folder: Path) -> None:
    """For raw text in any letter case, and with its weights in int8."""
    profile = replace(model.origin.text.source.profile, lower_case=True, cased=True, marks=())
    model.origin = replace(model.origin, text=TextRecord(Side(tokenizer, profile)))
    model.save(folder)
    write_weights(weights_file(folder, model.settings, 0), compacted(model.weights[0]))


MODELS = {"en-ja": (train_en_ja, ENGLISH), "ja-en": (train_ja_en, JAPANESE)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=MODELS)
    parser.add_argument("work", type=Path)
    args = parser.parse_args()
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("reorder_plugin").setLevel(logging.INFO)
    args.work.mkdir(parents=True, exist_ok=True)
    train, tokenizer = MODELS[args.name]
    publish(train(args.work), tokenizer, args.work / args.name)


if __name__ == "__main__":
    main()

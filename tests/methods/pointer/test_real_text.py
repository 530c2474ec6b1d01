"""A floor under the pointer's score on real text, against links that people made."""

from itertools import islice

from reorder_plugin import Bitext, reorder, train_pointer
from reorder_plugin.aligning.metrics import score_orders


def test_a_small_network_on_little_text_beats_the_unchanged_order(data, write):
    corpus, human = data / "kyoto-20k-en-ja", data / "kftt-human-en-ja"
    pairs = Bitext(corpus / "train.en", corpus / "train.ja")
    short = list(islice((pair for pair in pairs if len(pair.source) <= 16), 3000))
    sides = [
        write(side, "\n".join(str(getattr(each, side)) for each in short))
        for side in ("source", "target")
    ]
    config = write(
        "small.yaml",
        "network: {word_size: 32, affix_size: 8, encoder_size: 32, encoder_layers: 1,"
        " pair_size: 24, decoder_size: 16}\n"
        "training: {epochs: 3, learning_rate: 0.01, joined_share: 0}",
    )
    model = train_pointer(Bitext(*sides), config=config, device="cpu", seed=1)
    judged = list(Bitext(human / "dev.en", human / "dev.ja", human / "dev.align"))
    found = reorder(model, (pair.source for pair in judged))
    score = score_orders((e.order, pair.links) for e, pair in zip(found, judged, strict=True))
    assert score.frs > 99 and score.tau > 99  # The unchanged order has 49.6 and 72.3.

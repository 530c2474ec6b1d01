"""A floor under the pointer's score on real text, against links that people made."""

from itertools import islice

from reorder_plugin import Bitext, read_sentences, reorder, score, train_pointer, write_reorderings


def test_a_small_network_on_little_text_beats_the_unchanged_order(data, write):
    corpus, human = data / "kyoto-20k-en-ja", data / "kftt-human-en-ja"
    pairs = Bitext(corpus / "train.en", corpus / "train.ja")
    short = list(islice((pair for pair in pairs if len(pair.source) <= 16), 2000))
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
    found = reorder(model, read_sentences(human / "dev.en"))
    write_reorderings(orders := write("orders", ""), found, "order")
    reached = score(orders, human / "dev.align")
    assert reached.frs > 56 and reached.tau > 80  # It has 58.6 and 82.0; unchanged, 49.6 and 72.3.

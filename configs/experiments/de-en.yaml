# German to English, on Multi30k.
# kyoto-20k-en-ja.yaml explains the keys.
corpus:
  folder: multi30k-de-en
  parser: spacy:parsers/de  # From benchmarks/train_parser.py. Or spacy:de_core_news_sm.

reorderers:
  - clause-de
  - tree-readoff
  - mindep
  - mindep-limited
  - {name: tree-rules, align: corpus}
  - {name: swap-rules, align: corpus}
  - {name: pointer, align: corpus}
  - {name: btg, orders: "../peers/multi30k-de-en/btg.{split}.order.gz", optional: true}

# The tables in docs/short-text-results.md have the corpus's links throughout.
translators: [phrasal-permuted]
phrasal: {other_distortion_limits: [0]}

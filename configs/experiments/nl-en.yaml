# Dutch to English, on sentences of Tatoeba.
# kyoto-20k-en-ja.yaml explains the keys.
corpus:
  folder: tatoeba-nl-en
  parser: spacy:parsers/nl  # From benchmarks/train_parser.py. Or spacy:nl_core_news_sm.

reorderers:
  - clause-nl
  - tree-readoff
  - mindep
  - mindep-limited
  - {name: tree-rules, align: corpus}
  - {name: swap-rules, align: corpus}
  - {name: pointer, align: corpus}
  - {name: btg, orders: "../peers/tatoeba-nl-en/btg.{split}.order.gz", optional: true}

# The tables in docs/short-text-results.md have the corpus's links throughout.
translators: [phrasal-permuted]
phrasal: {other_distortion_limits: [0]}

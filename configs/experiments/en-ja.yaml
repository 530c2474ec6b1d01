# English to Japanese:  reorder data get tanaka-en-ja -o tanaka-en-ja
#                       reorder compare configs/experiments/en-ja.yaml -o results/en-ja
# kyoto-20k-en-ja.yaml explains the keys.
corpus:
  folder: tanaka-en-ja
  parser: spacy:en_core_web_sm

reorderers:
  - precedence
  - head-final
  - tree-readoff
  - mindep
  - mindep-limited
  - {name: tree-rules, align: corpus}
  - {name: swap-rules, align: corpus}
  - {name: pointer, align: corpus}
  - {name: btg, orders: "../peers/tanaka-en-ja/btg.{split}.order.gz", optional: true}

# The tables in docs/short-text-results.md have the corpus's links throughout.
translators: [phrasal-permuted]

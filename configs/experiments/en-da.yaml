# English to Danish, on the Copenhagen Dependency Treebank.
# kyoto-20k-en-ja.yaml explains the keys.
corpus:
  folder: cdt-en-da
  parser: spacy:en_core_web_sm

reorderers:
  - tree-readoff
  - mindep
  - mindep-limited
  - {name: tree-rules, align: corpus}
  - {name: swap-rules, align: corpus}
  - {name: pointer, align: corpus}
  - {name: btg, orders: "../peers/cdt-en-da/btg.{split}.order.gz", optional: true}

# The tables in docs/short-text-results.md have the corpus's links throughout.
translators: [phrasal-permuted]
phrasal: {other_distortion_limits: [0]}

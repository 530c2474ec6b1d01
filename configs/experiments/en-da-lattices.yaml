# Elming's three scorings of a lattice, English to Danish. kyoto-20k-en-ja.yaml explains the keys.
corpus:
  folder: cdt-en-da
  parser: spacy:en_core_web_sm

# Both the rules and the phrase table learn from the links by the treebank's annotators.
reorderers:
  - {name: no scoring, method: swap-rules, align: corpus, lattice: none}
  - {name: SO, method: swap-rules, align: corpus, lattice: so}
  - {name: SPTO, method: swap-rules, align: corpus, lattice: spto}

ceiling: false
translators: [phrasal-permuted]
phrasal:
  other_distortion_limits: []

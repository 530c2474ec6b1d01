# The other methods and translators, from English to Japanese. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: kyoto-20k-en-ja, parser: "spacy:en_core_web_sm", human_links: kftt-human-en-ja}
reorderers:
  - precedence
  - head-final
  - mindep-limited
  - tree-rules
  - pointer
  - {name: 4 best orders, method: pointer, nbest: 4}
  - {name: swap lattice, method: swap-rules, lattice: spto}  # It is translated monotonically.

combinations:  # Each joins its members' phrasal systems, seed by seed, at the main limit.
  - {name: three inputs, method: multi-input, of: [precedence, tree-rules, pointer]}
  - {name: consensus, method: consensus, of: [precedence, tree-rules, pointer]}

ceiling: false
translators: [phrasal, hierarchical]
phrasal: {other_distortion_limits: []}

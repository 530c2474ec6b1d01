# English to Hindi, tested on news. kyoto-20k-en-ja.yaml explains the keys.
corpus:
  folder: mixed-en-hi
  parser: spacy:en_core_web_sm

reorderers:
  - precedence
  - head-final
  - tree-rules
  - {name: pointer, align_after: precedence}

combinations:
  - {name: three inputs, method: multi-input, of: [precedence, tree-rules, pointer]}
  - {name: consensus, method: consensus, of: [precedence, tree-rules, pointer]}

phrasal:
  aligner: hmm
  other_distortion_limits: [0, 16]

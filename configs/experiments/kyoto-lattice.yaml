# Elming's lattice against a monotone baseline. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: kyoto-20k-en-ja, parser: "spacy:en_core_web_sm"}
reorderers: [{name: swap lattice, method: swap-rules, lattice: spto}]
ceiling: false
phrasal: {search: {distortion_limit: 0}, other_distortion_limits: []}

# Three distortion limits, each tuned by itself. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: kyoto-20k-en-ja, parser: "spacy:en_core_web_sm"}
reorderers: [precedence, {name: pointer, align_after: precedence}]
ceiling: false
phrasal: {aligner: hmm, other_distortion_limits: [0, 16]}

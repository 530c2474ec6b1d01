# New links against permuted ones. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: kyoto-20k-en-ja, parser: "spacy:en_core_web_sm"}
reorderers: [precedence, {name: pointer, align_after: precedence}]
ceiling: false
translators: [phrasal, phrasal-permuted]
phrasal: {aligner: hmm, other_distortion_limits: []}

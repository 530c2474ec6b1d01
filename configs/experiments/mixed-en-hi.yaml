# English to Hindi, tested on news. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: mixed-en-hi, parser: "spacy:en_core_web_sm"}
reorderers: [pointer, precedence, tree-rules]  # Only the rules use the parser.
ceiling: false
phrasal: {other_distortion_limits: [16]}

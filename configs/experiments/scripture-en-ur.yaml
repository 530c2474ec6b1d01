# English to Urdu, one of the five languages of Xu et al. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: scripture-en-ur, parser: "spacy:en_core_web_sm"}
reorderers: [pointer, precedence]  # Only the rules use the parser.
ceiling: false
phrasal: {other_distortion_limits: [16]}

# English to Turkish, on news. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: news-en-tr, parser: "spacy:en_core_web_sm"}
reorderers: [precedence, tree-rules, pointer]
ceiling: false
translators: [phrasal, hierarchical]
phrasal: {other_distortion_limits: [16]}

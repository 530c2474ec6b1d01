# English to Korean, on Python's manual. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: pydocs-en-ko, parser: "spacy:en_core_web_sm", human_links: pud-human-en-ko}
reorderers: [precedence, tree-rules, pointer, {name: accurate, method: pointer, config: accurate}]
ceiling: false
translators: [phrasal, hierarchical]
phrasal: {other_distortion_limits: [16]}

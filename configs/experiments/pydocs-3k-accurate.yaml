# pydocs-3k.yaml with `accurate`. Its encoder informs the links of every system, the baseline's too.
corpus: {folder: pydocs-en-ko, training_pairs: 3000, human_links: pud-human-en-ko}
reorderers: [{name: accurate, method: pointer, config: accurate}]
ceiling: false
phrasal: {other_distortion_limits: [], align_encoder: sentence-transformers/LaBSE}

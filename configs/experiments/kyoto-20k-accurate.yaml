# kyoto-20k-en-ja.yaml with `accurate`. Its encoder informs the links of every system, the baseline's too.
corpus: {folder: kyoto-20k-en-ja, human_links: kftt-human-en-ja}
reorderers: [{name: accurate, method: pointer, config: accurate}]
ceiling: false
phrasal: {other_distortion_limits: [16], align_encoder: sentence-transformers/LaBSE}

# pydocs-3k.yaml into Turkish.
corpus: {folder: news-en-tr, training_pairs: 3000}
reorderers: [pointer, {name: from en-ja, method: pointer, init: en-ja}]
ceiling: false
phrasal: {other_distortion_limits: []}

# pydocs-3k.yaml into Hindi.
corpus: {folder: mixed-en-hi, training_pairs: 3000}
reorderers: [pointer, {name: from en-ja, method: pointer, init: en-ja}]
ceiling: false
phrasal: {other_distortion_limits: []}

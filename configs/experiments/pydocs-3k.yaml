# With 3,000 pairs into Korean: does starting from the ready-made en-ja beat starting from nothing?
# kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: pydocs-en-ko, training_pairs: 3000, human_links: pud-human-en-ko}
reorderers: [pointer, {name: from en-ja, method: pointer, init: en-ja}]
ceiling: false
phrasal: {other_distortion_limits: []}

# A small Transformer on 10,000 short pairs. en-ja-transformer.yaml explains the keys.
corpus: {folder: tanaka-en-ja, held_out: 3000, training_pairs: 10000}
reorderers: [pointer]
ceiling: false
translators: [transformer]
seeds: [1]
transformer: {updates: 1200, layers: 2}

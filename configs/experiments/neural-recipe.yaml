corpus: {folder: tanaka-en-ja, held_out: 3000, training_pairs: 10000}
reorderers: [pointer]
ceiling: false
translators: [transformer]
seeds: [1, 2, 3]
transformer: {model: nat, updates: 1200, max_tokens: 1000, layers: 2, width: 128, feed_forward: 256, dropout: 0.1, learning_rate: 3e-3}

# pydocs-converged.yaml with the strongest baseline that was found: see docs/results.md.
corpus: {folder: pydocs-en-ko, held_out: 3000}
reorderers: [pointer]
ceiling: false
translators: [transformer]
seeds: [1, 2, 3]  # Only the first is measured, and only on dev.
transformer:
  {layers: 2, width: 256, feed_forward: 512, dropout: 0.2, learning_rate: 0.002, pieces: 6000}

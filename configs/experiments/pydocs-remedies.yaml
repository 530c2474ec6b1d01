# Other orders for the Transformer of pydocs-converged.yaml. Judge them on dev alone:
#     python benchmarks/neural_dev.py configs/experiments/pydocs-remedies.yaml tuning --only folds better
corpus: {folder: pydocs-en-ko, held_out: 3000}
reorderers:
  - {name: folds, method: pointer, folds: 3}
  - {name: better, method: pointer, init: en-ja, align_encoder: default}
ceiling: false
translators: [transformer]
seeds: [1]
transformer: {layers: 2, dropout: 0.1, pieces: 6000, max_updates: 18000}  # Where `pointer` stopped.

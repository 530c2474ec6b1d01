# pydocs-converged.yaml with only 3,000 training pairs, and the reorderer that is best with so few.
corpus: {folder: pydocs-en-ko, held_out: 3000, training_pairs: 3000}
reorderers: [{name: accurate, method: pointer, config: accurate}]
ceiling: false
translators: [phrasal, transformer]
seeds: [1, 2, 3]
phrasal: {other_distortion_limits: [16]}
# Chosen on the original order: see docs/results.md. Three checks are 33 passes over this text.
transformer: {layers: 2, dropout: 0.2, pieces: 4000, patience: 3}

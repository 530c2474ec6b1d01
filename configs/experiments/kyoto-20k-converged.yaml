# pydocs-converged.yaml on 20,000 long pairs of English and Japanese.
corpus: {folder: kyoto-20k-en-ja}
reorderers: [pointer]  # The baseline, `none`, is always added.
ceiling: false
translators: [phrasal, transformer]
seeds: [1, 2]  # Each takes three to five hours of one core.
phrasal: {other_distortion_limits: [16]}
# Only the pieces and the patience are tuned: see docs/results.md.
transformer: {layers: 2, dropout: 0.1, pieces: 8000, patience: 8}

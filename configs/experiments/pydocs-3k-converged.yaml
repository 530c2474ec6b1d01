# pydocs-converged.yaml with only 3,000 training pairs.
corpus: {folder: pydocs-en-ko, held_out: 3000, training_pairs: 3000}
reorderers: [pointer]  # The baseline, `none`, is always added.
ceiling: false
translators: [phrasal, transformer]
seeds: [1, 2, 3]
phrasal: {other_distortion_limits: [12]}
transformer: {layers: 2, dropout: 0.3, pieces: 2000}  # Not yet tuned at convergence.

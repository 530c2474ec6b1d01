# pydocs-converged.yaml on 20,000 long pairs of English and Japanese.
corpus: {folder: kyoto-20k-en-ja}
reorderers: [pointer]  # The baseline, `none`, is always added.
ceiling: false
translators: [phrasal, transformer]
seeds: [1, 2]
phrasal: {other_distortion_limits: [16]}
transformer: {layers: 2, dropout: 0.1, pieces: 6000}  # Not yet tuned at convergence.

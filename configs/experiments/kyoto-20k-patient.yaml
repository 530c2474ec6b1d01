# kyoto-20k-converged.yaml with a second seed, which the usual patience stops far too soon.
corpus: {folder: kyoto-20k-en-ja}
reorderers: [pointer]  # The baseline, `none`, is always added.
ceiling: false
translators: [transformer]
seeds: [2]
transformer: {layers: 2, dropout: 0.1, pieces: 8000, patience: 8, max_updates: 38000}  # Where `pointer` stops.

# English to Korean, with each Transformer trained until its dev BLEU stops rising, and no parser.
# en-ja-transformer.yaml explains the keys. Tune them on the original order alone, as in:
#     python benchmarks/neural_dev.py CONFIG OUTPUT 'dropout: 0.1' 'dropout: 0.3' --only none
corpus: {folder: pydocs-en-ko, held_out: 3000}  # Its own test set has only 2,430 sentences.
reorderers: [pointer]  # The baseline, `none`, is always added.
ceiling: false
translators: [phrasal, transformer]
seeds: [1, 2, 3]  # Each takes about three hours of one core.
phrasal: {other_distortion_limits: [16]}
transformer: {layers: 2, dropout: 0.1, pieces: 6000}  # pydocs-wide.yaml is stronger, and slower.

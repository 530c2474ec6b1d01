# A small Transformer on 10,000 short pairs. en-ja-transformer.yaml explains the keys.
corpus:
  folder: tanaka-en-ja
  parser: spacy:en_core_web_sm
  held_out: 3000
  training_pairs: 10000

reorderers: [{name: pointer, align_after: precedence}]
ceiling: false
translators: [transformer]
seeds: [1, 2, 3]
transformer: {modes: [positions], updates: 1200, layers: 2}  # That mode did best on dev.

# neural-recipe.yaml with a Transformer that writes all the words of a sentence at once.
corpus:
  folder: pydocs-en-ko
  parser: spacy:en_core_web_sm
  held_out: 3000

reorderers: [{name: pointer, align_after: precedence}]
ceiling: false
translators: [transformer]
seeds: [1]

transformer:
  model: ctc
  updates: 2000
  layers: 2
  dropout: 0
  pieces: 3000
  train_flags: --decoder-layers=1 --encoder-layers=3  # The decoder has twice the positions to fill.

# neural-recipe.yaml with a Transformer that writes all the words of a sentence at once.
# RECIPE=ctc-recipe train/translation.sh trains the same model.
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
  layers: 3
  decoder_layers: 1  # It has twice the positions to fill.
  dropout: 0
  pieces: 3000

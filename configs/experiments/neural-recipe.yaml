# A quick Transformer for about 20,000 pairs, which RECIPE=neural-recipe train/translation.sh trains too.
# It stops far short of convergence, and so overstates a gain: see pydocs-converged.yaml.
corpus:
  folder: pydocs-en-ko
  parser: spacy:en_core_web_sm
  held_out: 3000  # The corpus's own test set has only 2,430 sentences.

reorderers: [{name: pointer, align_after: precedence}]  # The baseline, `none`, is always added.
ceiling: false
translators: [transformer]
seeds: [1, 2, 3]

# The dropout, the learning rate and the pieces are those that served the baseline best on dev.
transformer: {updates: 3500, layers: 2, dropout: 0, learning_rate: 3e-3, pieces: 6000}

# The model of neural-recipe.yaml on 20,000 long pairs of English and Japanese, with fewer updates.
corpus: {folder: kyoto-20k-en-ja}
reorderers: [{name: pointer, align_after: precedence}]
ceiling: false
translators: [transformer]
seeds: [1, 2, 3]

transformer:
  modes: [text]               # This mode did best on dev,
  generate_flags: --lenpen 2  # and so did this length penalty, in either order.
  updates: 2000
  layers: 2
  dropout: 0
  pieces: 6000

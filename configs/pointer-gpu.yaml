# For a GPU: all of LaBSE, fine-tuned. It stores no states for training, so it also suits a large corpus.
preset: accurate
pretrained:
  layers: 0
  fine_tune: true
training:
  epochs: 4

# For a GPU: all of XLM-R, fine-tuned. It stores no states, so it also suits a corpus of any size.
preset: accurate
pretrained:
  layers: 0
  fine_tune: true
training:
  epochs: 4

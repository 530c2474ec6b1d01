# The preset `fast`, the default of `reorder train pointer`. A file for --config needs only the lines
# that differ. To change the other preset instead, start it with `preset: accurate`.
network:
  word_size: 128       # Embedding of the lower-cased word.
  affix_size: 32       # Embeddings of its last three and its first two letters.
  encoder_size: 128    # LSTM units in each direction.
  encoder_layers: 2
  pair_size: 64        # Hidden units of the precedence head.
  decoder_size: 128    # GRU units.
  max_distance: 12     # Longer distances and jumps count as this one.
  dropout: 0.2
  word_dropout: 0.05   # Share of words shown as unknown, so that the affixes learn to stand in.
  tag_size: 0          # Embeddings of each tag and dependency label. Above 0, the model needs trees.

training:
  alignments: 4        # Votes that the aligner's surest links get. Your own --align has one.
  max_updates: 0       # The most for a network. 0 is the default budget of docs/training.md.
  epochs: 8            # The most passes over the corpus.
  patience: 3          # Stop after this many checks on dev without a gain.
  caution: 2.5         # A logit against each swap, for short sentences of close languages only.
  batch_size: 96       # Sentences of one length; fewer above 32 tokens, or in a small corpus.
  learning_rate: 3e-3  # AdamW, falling linearly to zero. With --init the default is 1e-3.
  weight_decay: 0.01
  warmup_updates: 100  # At most a fifth of all updates.
  min_word_count: 2    # Rarer words and affixes are unknown.
  max_vocabulary: 50000
  max_length: 100      # Longer sentences are left out of training, but are still reordered.
  seed: 1
  joined_share: 0.1    # Share of sentences that are joined in twos and threes, to teach long inputs.
  folds: 1             # As --folds.
  word_vectors: ""     # An encoder whose embeddings and words the network starts from.

pretrained:
  name: ""             # An encoder on the Hugging Face hub, or a folder.
  layers: 0            # Use only the lowest ones. 0 is all.
  fine_tune: false     # If frozen, it reads the corpus once, and its states are kept on disk.
  relative_rate: 0.01  # Its learning rate, as a share of learning_rate.
  ensemble: 1          # If frozen, this many networks learn from its states, and are averaged.

search:
  method: both         # The better of `btg`, the chart's order, and `pointer`, the decoder's.
  int8: true           # Run in native code on the CPU, unless there is a pretrained encoder.

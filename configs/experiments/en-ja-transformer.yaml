# English to Japanese with a small Transformer. kyoto-20k-en-ja.yaml explains the other keys.
corpus:
  folder: tanaka-en-ja

reorderers: [{name: pointer, align: corpus}]
translators: [transformer]
seeds: [1]

transformer:
  model: autoregressive           # Or ctc or nat, which write all the words of a sentence at once.
  pieces: 0                       # A number of subwords that both sides share. 0 keeps words whole.
  modes: [text, positions, both]  # The baseline is one plain Transformer.
  ceiling_modes: [positions]      # Those in which the oracle order is trained too. By default, all.
  updates: 6000                   # A fixed budget. Leave it out to train until convergence:
  check_every: 1000               # after so many updates, dev is translated greedily,
  patience: 4                     # until so many checks in a row bring no new best BLEU,
  max_updates: 100000             # or until this limit.
  average: 5                      # The mean of so many best checkpoints then translates.
  max_tokens: 1000
  layers: 4                       # In the encoder, and by default in the decoder.
  decoder_layers: 4
  width: 128
  feed_forward: 256
  heads: 4
  dropout: 0.1
  learning_rate: 3e-3             # Adam's peak. It falls with the root of the updates, or in a
                                  # fixed budget linearly to zero.
  train_flags: ""                 # Further flags of fairseq-train. They override the above.
  generate_flags: ""              # Those of fairseq-generate, such as --lenpen 1.5.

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
  updates: 6000                   # Every system's budget: about ten epochs. Raise it on a GPU.
  max_tokens: 1000
  layers: 4                       # In the encoder, and as many in the decoder.
  width: 128
  feed_forward: 256
  heads: 4
  dropout: 0.1
  learning_rate: 3e-3             # Adam, falling linearly to zero.
  train_flags: ""                 # Further flags of fairseq-train. They override the above.
  generate_flags: ""              # Those of fairseq-generate, such as --lenpen 1.5.

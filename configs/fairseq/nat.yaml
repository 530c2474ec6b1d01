# A small non-autoregressive Transformer that copies its pre-ordered source into the decoder.
# RECIPE=nat train/translation.sh runs it. docs/neural.md says what it gains.
common:
  log_format: simple
  log_interval: 100

task:
  _name: preordered_translation_lev
  data: ???
  noise: full_mask

model:
  _name: nonautoregressive_transformer
  src_embedding_copy: true
  pred_length_offset: true
  label_smoothing: 0.1
  encoder_layers: 2
  decoder_layers: 2
  encoder_embed_dim: 128
  decoder_embed_dim: 128
  encoder_ffn_embed_dim: 256
  decoder_ffn_embed_dim: 256
  encoder_attention_heads: 4
  decoder_attention_heads: 4
  encoder_normalize_before: true
  decoder_normalize_before: true
  share_decoder_input_output_embed: true
  dropout: 0.1

criterion:
  _name: nat_loss

dataset:
  max_tokens: 1000
  num_workers: 0
  skip_invalid_size_inputs_valid_test: true

optimization:
  max_update: 1200  # Enough for 10,000 short pairs. Raise it for more.
  lr: [0.003]
  clip_norm: 1.0

optimizer:
  _name: adam
  adam_betas: (0.9, 0.98)

lr_scheduler:
  _name: polynomial_decay
  warmup_updates: 150

checkpoint:
  no_epoch_checkpoints: true
  save_interval_updates: 1000
  keep_interval_updates: 2

# The Transformer of configs/experiments/neural-recipe.yaml, for about 20,000 pairs.
# RECIPE=neural-recipe train/translation.sh runs it.
common:
  log_format: simple
  log_interval: 100

task:
  _name: preordered_translation
  data: ???

model:
  _name: preordered_transformer
  encoder_layers: 2
  decoder_layers: 2
  encoder_embed_dim: 128
  decoder_embed_dim: 128
  encoder_ffn_embed_dim: 256
  decoder_ffn_embed_dim: 256
  encoder_attention_heads: 4
  decoder_attention_heads: 4
  encoder_normalize_before: true  # Stable at a high learning rate.
  decoder_normalize_before: true
  share_decoder_input_output_embed: true
  share_all_embeddings: true  # So that names and numbers are easy to copy.
  dropout: 0.0  # For this short run. A longer one may need more.

criterion:
  _name: label_smoothed_cross_entropy
  label_smoothing: 0.1

dataset:
  max_tokens: 1000
  required_batch_size_multiple: 1
  num_workers: 0
  skip_invalid_size_inputs_valid_test: true  # An overlong dev sentence must not end the training.

optimization:
  max_update: 3500
  lr: [0.003]
  clip_norm: 1.0

optimizer:
  _name: adam
  adam_betas: (0.9, 0.98)

lr_scheduler:
  _name: polynomial_decay  # Linear, down to zero at max_update.
  warmup_updates: 300

checkpoint:
  no_epoch_checkpoints: true
  save_interval_updates: 1000  # An epoch of a large corpus takes hours.
  keep_interval_updates: 2     # To fall back on, if the last checkpoint is cut short.

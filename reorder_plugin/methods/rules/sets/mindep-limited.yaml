# The limited model of Zwarts and Dras (2007). The full one has `false` and 1.
# Copy this file, edit it, and give its path wherever a reorderer is named.
kind: mindep
format_version: 1

single_tokens: true  # Only a head or a dependent of one word may move.
threshold: 0.1       # A new order may have at most this share of the old SHD²: 1 less the paper's R.

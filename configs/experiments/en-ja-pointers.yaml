# The pointer network against the BTG parser, in phrase-based translation of short sentences.
# docs/pointer-results.md has the command that makes the model folder.
corpus: tanaka-en-ja
reorderers:
  - {name: fast, method: tanaka-fast}
  - name: btg
    orders: ../peers/tanaka-en-ja/btg.{split}.order.gz
    optional: true

ceiling: false
seeds: [1, 2, 3]
phrasal:
  aligner: hmm
  other_distortion_limits: []

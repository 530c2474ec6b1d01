# Pointer networks against rules and the BTG parser, in phrase-based translation of long sentences.
# docs/pointer-results.md has the commands that make these model folders.
corpus:
  folder: kyoto-20k-en-ja
  human_links: kftt-human-en-ja
  parser: spacy:en_core_web_sm
reorderers:
  - {name: fast, method: kyoto-fast}
  - {name: fast after precedence, method: kyoto-precedence}
  - precedence
  - name: btg
    orders: ../peers/kyoto-20k-en-ja/btg.{split}.order.gz
    human_orders: ../peers/kftt-human-en-ja/btg.dev.order.gz
    optional: true

ceiling: false
seeds: [1, 2, 3]
phrasal:
  aligner: hmm
  other_distortion_limits: []

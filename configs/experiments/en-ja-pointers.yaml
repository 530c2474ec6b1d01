# Pointer networks against the BTG parser, in phrase-based translation.
# docs/pointer-results.md has the commands that make these model folders.
corpus: tanaka-en-ja
reorderers:
  - {name: fast, method: fast-pointer}
  - {name: fast with 4 folds, method: folded-pointer}
  - {name: student, method: student-pointer}
  - name: btg
    orders: ../peers/tanaka-en-ja/btg.{split}.order.gz
    optional: true

translators: [phrasal-permuted]
seeds: [1, 2, 3]
bleu_tokenize: none
phrasal:
  language_model_order: 4
  search: {distortion_limit: 6}
  other_distortion_limits: [0]

# English to Japanese, on long sentences of Wikipedia's Kyoto articles. This file explains each key.
#     reorder compare configs/experiments/kyoto-20k-en-ja.yaml -o results/kyoto
# A path is looked for beside this file, in the working folder, and under $REORDER_DATA.
corpus:
  # It holds train, dev and test files for both languages, such as train.en. Where all three exist,
  # SPLIT.intersect (or SPLIT.align) and SPLIT.en.conllu(.gz) are used; otherwise they are made.
  # To score orders, test.intersect alone is enough.
  folder: kyoto-20k-en-ja
  languages: en-ja               # Source first. By default, the end of the folder's name.
  parser: spacy:en_core_web_sm   # Only for sentences that come without trees.
  human_links: kftt-human-en-ja  # Other sentences with links that people made, to score orders on.
  # held_out: 3000               # Training pairs that take the place of the test set.
  # training_pairs: 10000        # Train on only so many.

# The original order (none) is always added.
reorderers:
  - precedence
  - head-final
  - mindep-limited
  - tree-rules  # This and the next three are trained on the corpus, and align it themselves.
  - {name: swap lattice, method: swap-rules, lattice: spto}
  # A learner takes config, align, align_after, rounds, folds and device, as `reorder train` does.
  - {name: pointer, align_after: precedence}
  - {name: 4 best orders, method: pointer, align_after: precedence, nbest: 4}
  # With a name of its own, a method can also be a rule file, a model folder, or a reorderer that
  # another package has installed:
  # - {name: my rules, method: my-rules.yaml}
  - name: btg  # Orders from an outside tool: here the top-down BTG parser (Nakagawa 2015).
    orders: ../peers/kyoto-20k-en-ja/btg.{split}.order.gz
    human_orders: ../peers/kftt-human-en-ja/btg.dev.order.gz
    optional: true  # Left out, with a warning, if the files or the model are missing.

combinations:
  - {name: three inputs, method: multi-input, of: [precedence, tree-rules, pointer]}
  - {name: consensus, method: consensus, of: [precedence, tree-rules, pointer]}

ceiling: false          # By default, the oracle order is added.
translators: [phrasal]  # Also phrasal-permuted, hierarchical, transformer, or none.
seeds: [1, 2, 3]        # Each tunes or trains every system once more.
bleu_tokenize: none     # sacrebleu's tokeniser. The corpus is tokenised already.

phrasal:  # table, grammar, search and tuning take the settings of configs/phrasal.yaml.
  aligner: hmm  # Or eflomal, the default, which aligns again for each seed.
  language_model_order: 4
  search: {distortion_limit: 6}
  other_distortion_limits: []  # Each is tuned with each seed, as in kyoto-limits.yaml.

# transformer: see en-ja-transformer.yaml.

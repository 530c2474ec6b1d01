# English to Japanese, on long sentences of Wikipedia's Kyoto articles. This file explains each key.
#     make results NAME=kyoto-20k-en-ja
# A path is looked for beside this file, in the working folder, and under $REORDER_DATA.
corpus:
  # It holds train, dev and test files for both languages, such as train.en, which may be gzipped.
  # Where all three exist, SPLIT.intersect (or SPLIT.align) and SPLIT.en.conllu are used; otherwise
  # they are made. To score orders, test.intersect alone is enough. Links have that language first
  # which the folder's name has first. For tokenised text, test.raw.ja brings untouched references.
  folder: kyoto-20k-en-ja
  languages: en-ja               # Source first. By default, the end of the folder's name.
  parser: spacy:en_core_web_sm   # Only for reorderers that need trees.
  # Other sentences with links that people made, to score orders on: a folder with test.en and
  # test.align, or else dev.en and dev.align, or a prefix such as FOLDER/dev.
  human_links: kftt-human-en-ja
  # tokenize: moses:en,fugashi   # As --tokenize,
  # format: text                 # and as --format.
  # held_out: 3000               # Training pairs that take the place of the test set.
  # training_pairs: 10000        # Train on only so many. With these two, links and trees are made.

# The original order (none) is always added.
reorderers:
  - precedence
  - pointer  # A learner is trained on the corpus, and aligns it itself.
  # Each flag of `reorder train` is a key, such as seed, max_updates or align_after. With
  # `align: corpus`, a learner gets the links that orders are scored against.
  # - {name: accurate, method: pointer, config: accurate}
  # A method can also be a rule file, a model folder, or a reorderer of another package:
  # - {name: my rules, method: my-rules.yaml, keep_together: false}
  # - name: btg                  # Orders from an outside tool.
  #   orders: btg.{split}.order
  #   human_orders: btg.human.order
  #   optional: true             # Left out, with a warning, if the files or the model are missing.
# kyoto-methods.yaml shows nbest, lattice and combinations.

ceiling: false          # By default, the oracle order is added.
translators: [phrasal]  # Also phrasal-permuted, hierarchical, transformer, or none.
seeds: [1, 2, 3]        # Each tunes or trains every system once more.
bleu_tokenize: none     # sacrebleu's tokeniser for the scores on tokens.
# align_encoder: default  # It informs all links: the learners', and those of every phrasal system.

phrasal:  # table, grammar, search and tuning take the settings of configs/phrasal.yaml.
  aligner: hmm  # Or eflomal, which samples at random, and so aligns again for each seed.
  language_model_order: 4
  search: {distortion_limit: 6}
  other_distortion_limits: [0, 16]  # Each is tuned with each seed. By default, 0, 3 and 12.

# transformer: see en-ja-transformer.yaml.

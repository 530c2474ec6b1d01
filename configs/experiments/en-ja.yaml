# English to Japanese:  reorder data get tanaka-en-ja -o tanaka-en-ja
#                       reorder compare configs/experiments/en-ja.yaml -o results/en-ja
# A path is looked for beside this file, in the working folder, and under $REORDER_DATA.
corpus:
  # It holds train, dev and test files for both languages, such as train.en. Where all three exist,
  # SPLIT.align, SPLIT.intersect and SPLIT.en.conllu(.gz) are used; otherwise they are made.
  folder: tanaka-en-ja
  languages: en-ja              # Source first. By default, the end of the folder's name.
  parser: spacy:en_core_web_sm  # Only for a folder without trees.

# The original order (none) and the oracle order are always added.
reorderers:
  - precedence
  - head-final
  - tree-readoff
  - mindep
  - mindep-limited
  - tree-rules  # This and the next two are trained on the corpus.
  - swap-rules
  - pointer
  # With a name of its own, a method can also be a rule file, a model folder, or a reorderer that
  # another package has installed:
  # - {name: big pointer, method: pointer, config: big.yaml}
  # - {name: my rules, method: my-rules.yaml}
  - name: btg  # Orders from an outside tool: here the top-down BTG parser (Nakagawa 2015).
    orders: ../peers/tanaka-en-ja/btg.{split}.order.gz
    optional: true  # Left out, with a warning, if the files are missing.

translators: [phrasal]  # Also transformer, or none for the order figures alone.
seeds: [1, 2, 3]        # Each tunes or trains every system once more.
bleu_tokenize: none     # sacrebleu's tokeniser. The corpus is tokenised already.

phrasal:  # table, search and tuning take the settings of configs/phrasal.yaml.
  language_model_order: 4
  search: {distortion_limit: 6}
  other_distortion_limits: [0, 3, 12]

# transformer: see en-ja-transformer.yaml.

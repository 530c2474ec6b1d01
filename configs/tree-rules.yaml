# The defaults of `reorder train tree-rules`. A file for --config needs only the lines that differ.
variant: 1           # 1 chooses rules by crossing links; 2 and 3 by estimated BLEU, and need dev.
aligner: hmm         # Or eflomal, or model1 as in the paper. Used unless you give --align.
min_links: 3         # Sentence pairs with fewer links are left out.
max_rules: 400
max_conditions: 4    # In one rule; up to 5.
max_window: 4        # Children that one rule looks at; up to 5.
sample_size: 10000   # Sentences from which each round draws its candidates.
candidates: 500      # Those that are then scored on all the sentences.
min_gain: 5          # Crossings that a candidate must undo there.
max_overlap: 0.2     # Largest share of the rarer rule's sentences that two rules of a round share.
rules_a_round: 8     # Up to 12. Variants 1 and 2 try every subsequence of them.
patience: 3          # Stop after this many rounds in a row without a new rule.
dev_patience: 15     # Or after this many in a row that stay below the best score on dev.
distortion_limit: 4  # Of the decoder in variants 2 and 3.
seed: 1

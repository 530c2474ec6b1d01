# The defaults of `reorder phrasal train`. A file for --config needs only the lines that differ.
language_model_order: 4
lattices: false                 # Translate the lattices of swap rules. Needs distortion_limit 0.
orders: 1                       # Translate this many of the reorderer's best orders at once.
aligner: hmm                    # Or eflomal. Unless --align brings the links.
align_encoder: ""               # A multilingual encoder that informs the HMM: a name, or default.
permute_links: false            # Align in the original order, and move the links with the words.
hierarchical: false             # Learn rules with gaps, and decode with a chart.

table:
  max_source_words: 7           # 1 gives a single-word table.
  max_target_words: 7
  max_translations: 100         # The most frequent ones of each source phrase are stored.
  smoothing: true               # Kneser-Ney for phrase pairs; false gives relative frequencies.
  lexicalised_reordering: true  # Monotone, swap and discontinuous, in both directions.
  maximum_entropy: false        # The distortion model of Xu et al.'s baseline.

grammar:                        # Only for a hierarchical system.
  max_initial_words: 12         # Of a phrase pair that gaps are cut out of, on either side.
  max_source_symbols: 6         # Words and gaps. For the target, max_target_words counts both.
  max_span: 12                  # The most source words that a rule covers with its gaps.
  min_count: 2                  # Rules with gaps are kept if their source side occurs this often.
  max_rules: 20000000           # Occurrences of such rules held in memory. To fit, min_count rises.

search:
  distortion_limit: 6           # 0 is monotone, and 63 the most.
  beam: 100                     # Hypotheses kept in each stack.
  pop_limit: 0                  # Hypotheses scored for each stack. Decoding time follows this.
                                # 0 is 400, plus 100 for each word of distortion, up to 2,000.
                                # A chart counts both for each span, and there 0 is 100.
  translations: 20              # The best ones of each source phrase are tried.
  lattice_scoring: spto         # none, so or spto.

tuning:
  rounds: 20                    # At most, with the narrow search and again with the full one.
                                # Each translates the dev set once. 0 keeps the starting weights.
  patience: 3                   # Stop once this many rounds together gain under 0.05 BLEU.
  nbest: 50
  epochs: 20                    # Passes of batch MIRA in a round.
  max_step: 0.01                # MIRA's C, at most. The first rounds take smaller steps.
  seed: 1

# The clause rules of Zwarts and Dras (2007), for Dutch to English.
# Copy this file, switch steps off, and give its path wherever a reorderer is named.
kind: clause-nl
format_version: 1

skip_doubtful: true  # Leave alone misparsed clauses, and words that English does not move either.
read_off: false  # If true, first bring each discontinuous phrase together, as the paper does.
steps:  # They always run in this order. One that is not listed is on.
  verb_initial: true
  verb_second: true
  move_subject: true
  particles: true
  negation: true

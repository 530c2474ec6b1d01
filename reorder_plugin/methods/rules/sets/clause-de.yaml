# The six steps of Collins, Koehn and Kučerová (2005), for German to English.
# Copy this file, switch steps off, and give its path wherever a reorderer is named.
kind: clause-de
format_version: 1

skip_doubtful: true  # Leave alone misparsed clauses, and words that English does not move either.
steps:  # They always run in this order. One that is not listed is on.
  verb_initial: true
  verb_second: true
  move_subject: true
  particles: true
  infinitives: true
  negation: true

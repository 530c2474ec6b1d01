# The first edition of head-final, for the systems and data folders that were made with it.
# Today's has `true` twice. Copy this file, edit it, and give its path wherever a reorderer is named.
kind: head-final
format_version: 1

mirror: false         # The dependents that follow their head go before it in reverse.
bind_negation: false  # A negation stays right behind its auxiliary.

# The first edition of mindep-limited, for the systems and data folders that were made with it.
kind: mindep
format_version: 1

single_tokens: true
threshold: 0.9

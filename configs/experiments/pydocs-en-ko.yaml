# English to Korean, on Python's manual. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: pydocs-en-ko, human_links: pud-human-en-ko}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

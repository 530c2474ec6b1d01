# English to Hindi, tested on news. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: mixed-en-hi}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

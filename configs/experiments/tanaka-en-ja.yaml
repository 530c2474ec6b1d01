# English to Japanese, on short sentences. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: tanaka-en-ja}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

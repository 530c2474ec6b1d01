# English to Turkish, on news. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: news-en-tr}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

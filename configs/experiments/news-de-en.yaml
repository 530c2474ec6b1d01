# German to English, on news. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: news-de-en}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

# English to Chinese, on news. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: news-en-zh, human_links: pud-human-en-zh}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

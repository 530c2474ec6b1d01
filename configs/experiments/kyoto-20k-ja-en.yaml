# Japanese to English. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: kyoto-20k-en-ja, languages: ja-en, human_links: kftt-human-en-ja}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

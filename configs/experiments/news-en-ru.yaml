# English to Russian, one of Genzel's eight pairs. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: news-en-ru, human_links: pud-human-en-ru}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

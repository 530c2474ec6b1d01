# Whether the gain lasts on all 427,180 pairs. kyoto-20k-en-ja.yaml explains the keys.
corpus: {folder: kyoto-en-ja, human_links: kftt-human-en-ja}
reorderers: [pointer]
ceiling: false
phrasal: {other_distortion_limits: [16]}

# What the ready-made en-ja adds to a system on 20,000 pairs. It has learned from all of Kyoto's
# training articles, which is far more text, but from none of those for dev and test.
corpus: {folder: kyoto-20k-en-ja, human_links: kftt-human-en-ja}
reorderers: [en-ja]
ceiling: false
phrasal: {other_distortion_limits: [16]}

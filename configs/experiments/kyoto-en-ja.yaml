# Whether the gain lasts on all 427,180 pairs. kyoto-20k-en-ja.yaml explains the keys.
# docs/pointer-results.md has the command that makes the model folder.
corpus: {folder: kyoto-en-ja}
reorderers: [{name: pointer, method: kyoto-full}]
ceiling: false
phrasal: {aligner: hmm, other_distortion_limits: []}

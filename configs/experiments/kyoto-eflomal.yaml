# The pointer's gain when eflomal aligns the phrasal systems. kyoto-pointers.yaml has the HMM.
corpus: kyoto-20k-en-ja
reorderers: [{name: fast after precedence, method: kyoto-precedence}]
ceiling: false
phrasal: {other_distortion_limits: []}

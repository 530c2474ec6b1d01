# English to Dutch, on sentences of Tatoeba. kyoto-20k-en-ja.yaml explains the keys.
corpus:
  folder: tatoeba-nl-en
  languages: en-nl
  parser: spacy:en_core_web_sm
  human_links: xlwa-en-nl

reorderers:
  - clause-en-nl
  - pointer

ceiling: false
phrasal: {aligner: hmm, other_distortion_limits: []}

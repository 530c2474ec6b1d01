# Collins's clause rules alone. news-de-en.yaml has the other methods.
corpus: {folder: news-de-en, parser: "spacy:de_core_news_md"}
reorderers: [clause-de]
ceiling: false
phrasal: {aligner: hmm, other_distortion_limits: []}

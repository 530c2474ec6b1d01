# German to English, on news. kyoto-20k-en-ja.yaml explains the keys.
# First run: python -m spacy download de_core_news_md
corpus: {folder: news-de-en, parser: "spacy:de_core_news_md"}
reorderers: [pointer, clause-de, mindep-limited]  # Only the rules use the parser.
ceiling: false
phrasal: {other_distortion_limits: [16]}

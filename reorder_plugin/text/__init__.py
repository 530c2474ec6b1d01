"""Raw text: tokenising it, and what a model records of the text that it was trained on."""

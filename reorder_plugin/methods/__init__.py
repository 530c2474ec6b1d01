"""The reordering methods, each in a folder with its model, its training and its saved form."""

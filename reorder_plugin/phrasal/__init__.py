"""A phrase-based translation engine. It takes sentences and lattices, and knows no reorderer."""

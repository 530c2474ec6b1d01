"""Rules that permute the children of tree nodes, learned from alignments (Genzel 2010)."""

"""Hand-written reorderers, one file a method."""

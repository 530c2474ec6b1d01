"""`reorder compare`: one fair experiment over reorderers, and its figures."""

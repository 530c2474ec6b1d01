"""A reorderer and a statistical engine, trained and stored together."""

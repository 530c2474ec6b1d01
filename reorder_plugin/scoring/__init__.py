"""The scores of translations, and whether a difference between two is more than chance."""

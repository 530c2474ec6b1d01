"""Swap rules (Elming 2008): learned, weighted swaps of neighbouring word sequences."""

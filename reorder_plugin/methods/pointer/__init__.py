"""The pointer-network reorderer. A saved model runs without fairseq, which only trains it."""

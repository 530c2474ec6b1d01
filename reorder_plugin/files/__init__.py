"""Files of any kind: lines, encodings, outputs that appear whole, locks and model folders."""

#!/usr/bin/env bash
# Train a pointer network on a corpus, and score it.
# Usage: benchmarks/pointer_accuracy.sh CORPUS SOURCE TARGET MODEL [TRAINING_FLAG...]
# CORPUS holds train, dev and test files for both languages, and links for dev and test: SPLIT.intersect,
# or else SPLIT.align.
set -euo pipefail
corpus=$1 source=$2 target=$3 model=$4
shift 4
links=intersect
[ -f "$corpus/test.$links" ] || links=align

time reorder train pointer --src "$corpus/train.$source" --tgt "$corpus/train.$target" \
    --dev-src "$corpus/dev.$source" --dev-tgt "$corpus/dev.$target" -o "$model" "$@"
for split in dev test; do
    for reorderer in none "$model"; do
        printf '%s, %s: ' "$split" "$reorderer"
        reorder apply "$reorderer" "$corpus/$split.$source" --output order |
            reorder score --order - --align "$corpus/$split.$links"
    done
done

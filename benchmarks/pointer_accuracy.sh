#!/usr/bin/env bash
# Train a pointer network on the text of a corpus, and score it against links that people made.
# Usage: [TREES=1 | PAIRS=N] benchmarks/pointer_accuracy.sh CORPUS SOURCE TARGET HUMAN MODEL [TRAINING_FLAG...]
# CORPUS holds train and dev files for both languages, which may be gzipped. With TREES, the source is
# read from SPLIT.SOURCE.conllu.gz. HUMAN holds dev or test sentences with their SPLIT.align.
# With PAIRS, it learns from only the first so many lines of text, and takes its dev set from those.
set -euo pipefail
corpus=$1 source=$2 target=$3 human=$4 model=$5
shift 5
file() { if [ -f "$corpus/$1" ]; then echo "$corpus/$1"; else echo "$corpus/$1.gz"; fi; }
side=$source${TREES:+.conllu}
if [ -n "${TREES:-}" ] && [ -n "${PAIRS:-}" ]; then
    echo "error: PAIRS counts lines of text, so it does not work with TREES" >&2 && exit 2
fi

if [ ! -f "$model/config.json" ]; then
    data=(--src "$(file "train.$side")" --tgt "$(file "train.$target")"
        --dev-src "$(file "dev.$side")" --dev-tgt "$(file "dev.$target")")
    if [ -n "${PAIRS:-}" ]; then
        part=$(mktemp -d) && trap 'rm -r "$part"' EXIT
        for each in "$source" "$target"; do
            gzip -cdf "$(file "train.$each")" | sed -n "1,${PAIRS}p" > "$part/train.$each"
        done
        data=(--src "$part/train.$source" --tgt "$part/train.$target")
    fi
    command time -f '%U s of CPU time, %e s in all, %M kB at most' \
        reorder train pointer "${data[@]}" -o "$model" "$@"
fi
for links in "$human"/{dev,test}.align; do
    [ -f "$links" ] || continue
    for reorderer in none "$model"; do
        printf '%s, %s: ' "$(basename "$links" .align)" "$reorderer"
        reorder apply "$reorderer" "${links%.align}.$source" --output order |
            reorder score --order - --align "$links"
    done
done

#!/usr/bin/env bash
# Add links and source trees to a corpus folder, as the benchmarks and the notebooks expect them.
# Usage: benchmarks/prepare_corpus.sh CORPUS SOURCE TARGET PARSER
set -euo pipefail
corpus=$1 source=$2 target=$3 parser=$4
links=$(mktemp)
trap 'rm -f "$links"' EXIT

all_splits() { awk 1 "$corpus"/{train,dev,test}."$1"; }

for kind in align:grow-diag-final-and intersect:intersect; do
    reorder align <(all_splits "$source") <(all_splits "$target") --aligner eflomal \
        --symmetrize "${kind#*:}" -o "$links"
    first=1
    for split in train dev test; do
        count=$(awk 'END { print NR }' "$corpus/$split.$source")
        sed -n "$first,$((first + count - 1))p" "$links" >"$corpus/$split.${kind%:*}"
        first=$((first + count))
    done
done
for split in train dev test; do
    reorder apply none "$corpus/$split.$source" --parser "$parser" --output conllu \
        -o "$corpus/$split.$source.conllu.gz"
done

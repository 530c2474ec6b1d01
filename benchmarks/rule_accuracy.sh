#!/usr/bin/env bash
# Every word-order figure in the pages of the hand-written methods.
# Usage: benchmarks/rule_accuracy.sh DATA PARSERS [dev|test]
# DATA holds the corpora. PARSERS holds `de` and `nl`, made by benchmarks/train_parser.py.
set -euo pipefail
data=$1 parsers=$2 split=${3:-test}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

scores() {  # TITLE SOURCE PARSER LINKS REORDERER...
    echo "$1"
    python "$(dirname "$0")/rule_accuracy.py" "${@:2}"
}
reversed() { sed -E 's/([0-9]+)-([0-9]+)/\2-\1/g' "$1" > "$work/links" && echo "$work/links"; }

at=$data/tanaka-en-ja/$split
scores "Tanaka" "$at.en.conllu.gz" "" "$at.intersect" precedence head-final
at=$data/multi30k-de-en/$split
scores "Multi30k" "$at.de" "spacy:$parsers/de" "$at.intersect" clause-de
at=$data/tatoeba-nl-en/$split
dutch=(clause-nl tree-readoff mindep mindep-limited)
scores "Tatoeba, Dutch" "$at.nl" "spacy:$parsers/nl" "$at.intersect" "${dutch[@]}"
scores "Tatoeba, English" "$at.en.conllu.gz" "" "$(reversed "$at.intersect")" clause-en-nl
at=$data/xlwa-en-nl/$split
scores "XL-WA, Dutch" "$at.nl" "spacy:$parsers/nl" "$(reversed "$at.align")" "${dutch[@]}"
scores "XL-WA, English" "$at.en.conllu.gz" "" "$at.align" clause-en-nl

model1() {  # The links of the first COUNT lines of $work/de and $work/en.
    python "$(dirname "$0")/model1_links.py" "$work/de" "$work/en" "$1" > "$work/links"
}
at=$data/multi30k-de-en
for language in de en; do
    cat "$at/$split.$language" "$at/train.$language" > "$work/$language"
done
model1 "$(wc -l < "$at/$split.de")"
scores "Multi30k, Model 1" "$at/$split.de" "spacy:$parsers/de" "$work/links" clause-de

# The German PUD treebank has no links, and is too small to be aligned alone.
for language in de en; do
    reorder apply none "$data/ud-pud/$language.conllu.gz" |
        cat - "$data/wmt-sample-de-en/train.$language" > "$work/$language"
done
model1 1000
scores "PUD, Model 1" "$data/ud-pud/de.conllu.gz" "" "$work/links" clause-de
reorder align "$work/de" "$work/en" --aligner eflomal --symmetrize intersect -o "$work/all"
head -n 1000 "$work/all" > "$work/links"
scores "PUD, eflomal" "$data/ud-pud/de.conllu.gz" "" "$work/links" clause-de

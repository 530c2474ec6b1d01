#!/usr/bin/env bash
# From a corpus to a scored Transformer, on all GPUs or else on the CPU. Run it again to resume.
# Usage: [RECIPE=NAME|CONFIG] [MODE=text|positions|both|original] [PARSER=spacy:NAME] \
#        [PIECES=8000] [BEAM=5] train/translation.sh CORPUS SOURCE TARGET REORDERER OUTPUT [HYDRA_OVERRIDE...]
set -euo pipefail
corpus=${1:?CORPUS} source=${2:?SOURCE} target=${3:?TARGET} reorderer=${4:?REORDERER} out=${5:?OUTPUT}
shift 5
decoding=(--max-len-a 2 --max-len-b 10 ${PIECES:+--post-process sentencepiece}) config=translation
if [ -n "${RECIPE:-}" ]; then
    configs=$(realpath -m "$out") config=recipe
    printed=$(python "$(dirname "$0")/recipe.py" "$RECIPE" "$configs/recipe.yaml" ${PIECES:-})
    mapfile -t lines <<<"$printed"
    PIECES=${lines[0]} MODE=${MODE:-${lines[1]}} decoding=("${lines[@]:2}")
fi
source "$(dirname "$0")/launch.sh"
plugin=(--user-dir "$user_dir" --task preordered_translation)
flags=(--reorderer "$reorderer" --reorder-mode "${MODE:-text}" ${PARSER:+--parser "$PARSER"}
    -s "$source" -t "$target"
    --trainpref "$corpus/train" --validpref "$corpus/dev" --testpref "$corpus/test")
started_with="${flags[*]}${PIECES:+ $PIECES pieces}${RECIPE:+ $RECIPE}"

if [ ! -d "$out/data-bin" ]; then
    rm -rf "$out/data-bin.partial"
    if [ -n "${PIECES:-}" ]; then
        mkdir -p "$out"
        python -c 'import sys; from reorder_plugin.text.tools import learn_subwords
learn_subwords(sys.argv[3:], int(sys.argv[1]), sys.argv[2])' \
            "$PIECES" "$out/pieces.model" "$corpus/train.$source" "$corpus/train.$target"
        flags+=(--sentencepiece-model "$out/pieces.model" --joined-dictionary)
    fi
    fairseq-preprocess "${plugin[@]}" "${flags[@]}" --destdir "$out/data-bin.partial"
    echo "$started_with" >"$out/data-bin.partial/flags"
    mv "$out/data-bin.partial" "$out/data-bin"
elif [ "$(cat "$out/data-bin/flags")" != "$started_with" ]; then
    echo "error: $out was started with other arguments. Name a new OUTPUT." >&2
    exit 2
fi
run_trainer "$config" "$out/data-bin" "$out/checkpoints" "$@"
model=$out/checkpoints/checkpoint_best.pt best=("$out"/checkpoints/checkpoint.best_*.pt)
if [ -e "${best[0]}" ]; then
    model=$out/checkpoints/average.pt
    python "$here/average_checkpoints.py" --inputs "${best[@]}" --output "$model"
fi
fairseq-generate "$out/data-bin" "${plugin[@]}" --path "$model" "${decoding[@]}" \
    ${BEAM:+--beam "$BEAM"} --results-path "$out"
grep -a '^D-' "$out/generate-test.txt" | sort -t- -k2,2n | cut -f3 >"$out/test.translated"
sacrebleu "$corpus/test.$target" --input "$out/test.translated" --tokenize none --force --format text

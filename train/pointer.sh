#!/usr/bin/env bash
# From a corpus to a scored pointer network, on all GPUs or else on the CPU. Run it again to resume.
# Usage: [CONFIG=fast|accurate|FILE] [FOLDS=K] [ALIGN_AFTER=REORDERER] [PARSER=spacy:NAME] \
#        [ALIGN_ENCODER=NAME] [OWN_LINKS=1] train/pointer.sh CORPUS SOURCE TARGET MODEL [HYDRA_OVERRIDE...]
set -euo pipefail
corpus=${1:?CORPUS} source=${2:?SOURCE} target=${3:?TARGET} model=${4:?MODEL}
shift 4
source "$(dirname "$0")/launch.sh"
export ONEDNN_PRIMITIVE_CACHE_CAPACITY=${ONEDNN_PRIMITIVE_CACHE_CAPACITY:-16}  # As in training.py.

exec python "$here/pointer_steps.py" --processes "$processes" ${CONFIG:+--config "$CONFIG"} \
    ${FOLDS:+--folds "$FOLDS"} ${ALIGN_AFTER:+--align-after "$ALIGN_AFTER"} \
    ${ALIGN_ENCODER:+--align-encoder "$ALIGN_ENCODER"} ${PARSER:+--parser "$PARSER"} \
    ${OWN_LINKS:+--own-links} -- "$corpus" "$source-$target" "$model" "$@"

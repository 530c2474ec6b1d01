# Sourced by the scripts beside it. Chooses the devices, and starts fairseq's trainer on them.
user_dir=$(reorder user-dir)  # It stops the script if fairseq is not installed.
gpus=$(python -c 'import torch; print(torch.cuda.device_count())')
processes=${PROCESSES:-$((gpus > 0 ? gpus : 1))}
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

# Usage: run_trainer CONFIG DATA CHECKPOINTS [HYDRA_OVERRIDE...]
# CONFIG is in configs/fairseq, or in the folder $configs.
# fairseq resumes from the last checkpoint in CHECKPOINTS, if there is one.
run_trainer() {
    local config=$1 data checkpoints launcher=(env) devices=(common.amp=true)
    mkdir -p "$3"
    data=$(realpath "$2") checkpoints=$(realpath "$3")
    shift 3
    # Hydra wants a + before a key that the config lacks, and refuses one otherwise.
    local folder=${configs:-$here/../configs/fairseq} key=task.data
    grep -q '^  data:' "$folder/$config.yaml" || key=+$key
    if ((gpus == 0)); then
        devices=(common.cpu=true distributed_training.{distributed_backend=gloo,ddp_backend=legacy_ddp})
    fi
    if ((processes > 1)); then
        # Each worker is told its rank, because fairseq's own guess divides by the number of GPUs.
        local ranks='distributed_training.{distributed_rank=$RANK,device_id=$LOCAL_RANK}'
        launcher=(torchrun --standalone --local-addr 127.0.0.1 --nproc-per-node "$processes"
            --no-python bash -c "exec \"\$@\" $ranks" worker)
        devices+=(distributed_training.{distributed_init_method=env://,distributed_no_spawn=true})
    fi
    "${launcher[@]}" fairseq-hydra-train \
        --config-dir "$folder" --config-name "$config" \
        "common.user_dir='$user_dir'" "$key='$data'" \
        "checkpoint.save_dir='$checkpoints'" "hydra.run.dir='$checkpoints'" \
        distributed_training.distributed_world_size="$processes" "${devices[@]}" "$@"
}

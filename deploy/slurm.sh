#!/usr/bin/env bash
# Solves on a Slurm cluster: submits a job array of shards, and a merge that follows it.
#
#   deploy/slurm.sh SHARDS FOLDER [flags and files for "knapsack solve"...]
#
# FOLDER, the input and the knapsack command must be on a file system that all
# nodes share. The answer appears in FOLDER/result.json. A task that is requeued
# resumes from its checkpoint, and so does every task if this is run again.
#
# KNAPSACK names the command, if it is not on the PATH. Slurm's own variables,
# such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply to both jobs, and
# ARRAY_OPTIONS, such as "--cpus-per-task=8", to the array alone.
set -euo pipefail

case ${1:-} in
  --task)
    knapsack=$2 folder=$3
    shift 3
    # With exec, the SIGTERM of a requeue or a time limit reaches knapsack, which saves.
    exec "$knapsack" solve --shard auto --threads "${SLURM_CPUS_PER_TASK:-1}" \
      --checkpoint "$folder/shard-$SLURM_ARRAY_TASK_ID.checkpoint" --output "$folder/shard-$SLURM_ARRAY_TASK_ID.json" "$@"
    ;;
  --merge)
    exec "$2" merge --output "$3/result.json" "$3"/shard-*.json
    ;;
  '' | 0* | *[!0-9]*)
    echo "usage: $0 SHARDS FOLDER [flags and files for knapsack solve...]" >&2
    exit 2
    ;;
esac

shards=$1
mkdir -p "${2:?a FOLDER must follow SHARDS}"
folder=$(cd "$2" && pwd)
shift 2
knapsack=$(command -v "${KNAPSACK:-knapsack}") || { echo "knapsack is not on the PATH; set KNAPSACK" >&2; exit 1; }
read -ra options <<<"${ARRAY_OPTIONS:-}"

array=$(sbatch --parsable --job-name=knapsack --array="0-$((shards - 1))" --requeue --open-mode=append \
  --output="$folder/shard-%a.log" ${options[@]+"${options[@]}"} "$0" --task "$knapsack" "$folder" "$@")
array=${array%%;*}
# The merge runs however the tasks end, and lists any that have not finished.
merge=$(sbatch --parsable --job-name=knapsack-merge --dependency="afterany:$array" \
  --output="$folder/merge.log" "$0" --merge "$knapsack" "$folder")
echo "array $array merge ${merge%%;*}"

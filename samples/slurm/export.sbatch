#!/usr/bin/env bash
# One shard of an export for each task of a Slurm job array. Its arguments are those of rifd2rme run:
#
#   export RIFD2RME_DB=postgresql://reader@db.example.com/shop
#   rifd2rme snapshot -- sbatch --wait --array=0-7 export.sbatch mapping.ttl
#
# That leaves shard-0.nq.zst to shard-7.nq.zst in the current folder, all from one snapshot. For a
# database that nothing writes to, call sbatch alone. To redo some tasks, set SHARDS to the number
# that there were at first.
#SBATCH --job-name=rifd2rme
#SBATCH --cpus-per-task=4
#SBATCH --mem=1G
#SBATCH --output=shard-%a.log
set -euo pipefail

exec rifd2rme run "$@" --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
  --threads "$SLURM_CPUS_PER_TASK" --memory 768M -o "shard-$SLURM_ARRAY_TASK_ID.nq.zst"

#!/usr/bin/env bash
# Runs a study as a Slurm job, from the folder that it is submitted in:
#
#     sbatch --ntasks=256 scripts/study.sbatch CASE.toml [options of "lenz run"]
#
# If the job is requeued, or submitted again after its time ran out, it goes on with the designs that
# have no row yet, on any number of tasks. LENZ names the program (default: build/lenz).
#SBATCH --job-name=lenz-study
#SBATCH --ntasks=32
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: sbatch study.sbatch CASE.toml [options of \"lenz run\"]" >&2
  exit 2
fi
export OMP_NUM_THREADS=1
exec srun "${LENZ:-build/lenz}" run "$@"

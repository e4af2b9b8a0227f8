#!/usr/bin/env bash
# Runs a study as a Slurm job, from the folder that it is submitted in:
#
#     sbatch --ntasks=256 scripts/study.sbatch CASE.toml [options of "lenz run"]
#
# Two minutes before its time limit the job requeues itself. Then, or if it is submitted again on any
# number of tasks, it goes on with the designs that have no row yet.
#
#     LENZ            the program (default: build/lenz)
#     LENZ_REQUEUES   how often the job may requeue itself (default: 10)
#     SLURM_MPI_TYPE  srun's plug-in, such as pmix, if the cluster's default does not fit lenz's MPI
#SBATCH --job-name=lenz-study
#SBATCH --ntasks=32
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: sbatch study.sbatch CASE.toml [options of \"lenz run\"]" >&2
  exit 2
fi
restarts=${SLURM_RESTART_COUNT:-0}

# After a requeue, --restart would discard this job's own rows.
arguments=()
for argument in "$@"; do
  if [ "$argument" != --restart ] || [ "$restarts" -eq 0 ]; then
    arguments+=("$argument")
  fi
done

# Without a bound, a design that outlasts the time limit would be begun again for ever.
requeue() {
  if [ "$restarts" -ge "${LENZ_REQUEUES:-10}" ] || ! scontrol requeue "$SLURM_JOB_ID"; then
    echo "The time limit is near, and the job is not requeued. Submit it again to go on." >&2
  fi
}
trap 'interrupted=true; requeue' USR1

# The shell runs a trap only while srun is in the background, and the signal ends its wait.
export OMP_NUM_THREADS=1
srun --kill-on-bad-exit "${LENZ:-build/lenz}" run "${arguments[@]}" &
interrupted=true
while $interrupted; do
  interrupted=false
  wait $! && status=0 || status=$?
done
exit "$status"

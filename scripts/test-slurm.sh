#!/usr/bin/env bash
# Tests `tbs study --slurm` on a real, private Slurm cluster. It needs what with-slurm.sh needs.
#
#     scripts/test-slurm.sh target/release/tbs
set -euo pipefail

if [[ ${1:-} != --on-cluster ]]; then
  [[ -x ${1:-} ]] || { echo "usage: $0 PATH_TO_TBS" >&2 && exit 2; }
  MAX_ARRAY=3 exec "$(dirname "$0")/with-slurm.sh" "$0" --on-cluster "$(realpath "$1")"
fi
tbs=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "FAILED: $1" >&2
  squeue --states=all >&2
  find "$scratch" -name '*.log' -exec tail --verbose {} + >&2
  exit 1
}

await() {
  local deadline=$((SECONDS + 90))
  until "$@"; do
    ((SECONDS < deadline)) || fail "waited in vain for: $*"
    sleep 0.2
  done
}

queue_is_empty() {
  local jobs
  jobs=$(squeue --noheader) && [[ -z $jobs ]]
}

# columns FILE NAME...: the named columns of a CSV file without quoted fields.
columns() {
  awk -F, -v names="${*:2}" '
    BEGIN { count = split(names, name, " ") }
    NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
    { for (i = 1; i <= count; i++) { if (!(name[i] in column)) exit 1; printf "%s ", $column[name[i]] }; print "" }
  ' <"$1"
}

costs() {
  columns "$1/runs.csv" name status cost lower_bound algorithm1
  columns "$1/heuristics.csv" name heuristic status cost
}

same_as_local() {
  [[ -f $1/runs.csv ]] || fail "$1 has no report"
  diff <(costs local) <(costs "$1") >&2 || fail "$1 differs from the local study"
  "$tbs" verify "$1" >/dev/null || fail "$1 does not verify"
  (($(cat "$1"/runs/*.jsonl | wc -l) == $(cat local/runs/*.jsonl | wc -l))) || fail "$1 repeated work"
}

# A heuristic that stands still on its third call while the file `hold` exists, and says in which task.
write_heuristic() {
  cat >gate.sh <<'GATE'
if [ -e hold ]; then
  echo >>calls
  if [ "$(wc -l <calls)" -ge 3 ] && mv hold held; then
    echo "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" >task.new && mv task.new task
    sleep 300
  fi
fi
echo '{"order": ["J6", "J5", "J4", "J3", "J2", "J1"]}'
GATE
}

study() { "$tbs" study "$instances" --heuristic smith --heuristic 'gate=sh gate.sh' --out "$@" >/dev/null; }

submit_and_hold() {
  rm -f calls task
  touch hold
  study "$1" --slurm --shards 2
  await test -e task
}

more_shards_than_an_array_holds() {
  local out="100%j 'sure' \"\$HOME\""
  # shellcheck disable=SC2016
  study "$out" --slurm --shards 4 --throttle 1 --sbatch-arg=--comment=passed-on \
    --threads 1 --memory-limit 300M \
    --setup 'echo "+$SLURM_JOB_NAME" >>turns; sleep 1.5; echo - >>turns' --setup 'cd /'
  [[ $(squeue --noheader --format='%k %m' | sort -u) == "passed-on 400M" ]] ||
    fail "--sbatch-arg or the memory was lost"
  await queue_is_empty
  same_as_local "$out"
  [[ $(tr -d '\n' <turns) == +tbs-study-+tbs-study-+tbs-study-+tbs-study-+tbs-report- ]] ||
    fail "four tasks and the report should each run the set-up line, one at a time: $(<turns)"
  (($(find "$out/slurm" -name 'task-*.log' | wc -l) == 4)) || fail "each task should have a log"
}

a_killed_task_is_reported_and_resumed() {
  local out='back\slash'
  submit_and_hold "$out"
  scancel --full --signal=KILL "$(<task)"
  await queue_is_empty
  grep -q missing "$out/runs.csv" || fail "the report step should run, and show what is missing"
  study "$out" --slurm --shards 2
  await queue_is_empty
  same_as_local "$out"
  (($(find "$out/slurm" -name 'task-*.log' | wc -l) == 3)) || fail "only the killed shard should run again"
}

a_requeued_task_resumes() {
  submit_and_hold requeued
  scontrol requeue "$(<task)"
  await queue_is_empty
  same_as_local requeued
}

mkdir "$scratch/a b;\$(c)"
cd "$scratch/a b;\$(c)"
instances="it's #1 & *.jsonl"
"$tbs" generate --family uniform,weak --jobs 6 --capacity 2,3 --load 1 --count 6 --seed 1 >"$instances"
write_heuristic
study local
[[ $(costs local | grep -c ' optimal ') == 24 ]] || fail "the local study should prove 24 instances"

for test in more_shards_than_an_array_holds a_killed_task_is_reported_and_resumed a_requeued_task_resumes; do
  "$test"
  echo "ok: ${test//_/ } (${SECONDS} s so far)"
done

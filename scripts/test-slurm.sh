#!/usr/bin/env bash
# Tests `tbs study --slurm` on a real, private Slurm cluster. It needs what with-slurm.sh needs.
#
#     scripts/test-slurm.sh target/release/tbs
set -euo pipefail

if [[ ${1:-} != --on-cluster ]]; then
  [[ -x ${1:-} ]] || { echo "usage: $0 PATH_TO_TBS [TEST...]" >&2 && exit 2; }
  MAX_ARRAY=3 exec "$(dirname "$0")/with-slurm.sh" "$0" --on-cluster "$(realpath "$1")" "${@:2}"
fi
tbs=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  squeue --states=all >&2
  find "$scratch" -name '*.log' -exec tail --verbose {} + >&2
  echo "FAILED: $1" >&2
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
  ! grep -r EXAMPLE -- "$1" >&2 || fail "$1 holds the heuristic's key"
  diff <(costs local) <(costs "$1") >&2 || fail "$1 differs from the local study"
  "$tbs" verify "$1" >/dev/null || fail "$1 does not verify"
  (($(cat "$1"/runs/*.jsonl | wc -l) == $(cat local/runs/*.jsonl | wc -l))) || fail "$1 repeated work"
}

# A heuristic that stands still on its third call while the file `hold` exists, and says in which task.
write_heuristic() {
  cat >gate.sh <<'GATE'
[ "$1" = --token=EXAMPLE ] || exit 1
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

study() {
  "$tbs" study "$instances" --heuristic smith --heuristic 'gate=sh gate.sh --token=EXAMPLE' --keep gate \
    --out "$@" >/dev/null
}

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
  grep -q missing "$out/heuristics.csv" || fail "the report step should run, and show what is missing"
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

# recorded FILE KEY: each different whole number that KEY has in these lines of JSON.
recorded() { grep -oh "\"$2\":[0-9]*" "$1" | cut -d: -f2 | sort -u; }

tasks_submitted_from_a_job_keep_to_their_own_allocation() {
  cat >outer.sh <<'OUTER'
#!/bin/sh
exec "$1" study "$2" --out nested --workers 1 --slurm --shards 1 \
  --sbatch-arg=--exclusive --sbatch-arg=--mem-per-cpu=200
OUTER
  sbatch --quiet --wait --cpus-per-task=1 --mem=6000 --output=outer.log outer.sh "$tbs" "$instances" ||
    fail "the submitting job failed"
  await queue_is_empty
  cat nested/runs/*.jsonl >nested.jsonl
  [[ $(recorded nested.jsonl memory_limit) == $((300 << 20)) ]] || fail "the task should take 3/4 of its 400M"
  [[ $(recorded nested.jsonl threads) == $(($(nproc) < 2 ? 1 : 2)) ]] || fail "the task should use both cores"
}

the_tasks_of_one_srun_share_their_node() {
  head -1 "$instances" >one.json
  salloc --quiet --nodes=1 --ntasks=2 --mem=800 srun "$tbs" solve one.json --json >shared.jsonl
  [[ $(recorded shared.jsonl memory_limit) == $((300 << 20)) ]] || fail "each task should take 3/4 of 400M"
  [[ $(recorded shared.jsonl threads) == 1 ]] || fail "each task should use one core"
}

a_quiet_submission_waits_for_the_users_job() {
  local first waiting
  first=$(sbatch --parsable --hold --output=/dev/null --wrap true)
  study waiting --slurm --shards 2 --sbatch-arg=--quiet --sbatch-arg=--export=PATH \
    "--sbatch-arg=--dependency=afterok:$first" ||
    fail "a quiet sbatch should be understood"
  waiting=$(squeue --noheader --name=tbs-report --format=%E)
  [[ $waiting == "afterok:$first"*afterany:* ]] || fail "the report should wait for both: $waiting"
  scontrol release "$first"
  await queue_is_empty
  same_as_local waiting
}

a_refusal_has_slurms_words_and_the_missing_shards() {
  ! study refused --slurm --shards 2 --sbatch-arg=--partition=none 2>said || fail "it should be refused"
  { grep -qi 'invalid partition' said && grep -q 'shards 0-1 are missing' said; } || fail "it said: $(<said)"
}

every_option_of_a_study_reaches_its_tasks() {
  local options=(--certify --without block --lower-bound simple --lower-bound 'one=echo "{\"lower_bound\": 1}"')
  study all-local "${options[@]}"
  study all "${options[@]}" --slurm --shards 2
  await queue_is_empty
  "$tbs" verify all --strict >/dev/null || fail "the study does not verify"
  [[ $(columns all/runs.csv certified | sort -u) == "true " ]] || fail "every result should be certified"
  (($(cat all/runs/*.jsonl | grep -c '"without":\["block"\]') >= 24)) || fail "--without was lost"
  (($(wc -l <all/bounds.csv) == 49)) || fail "each instance should have two bounds"
  diff <(columns all-local/bounds.csv name bound value) <(columns all/bounds.csv name bound value) >&2 ||
    fail "the bounds differ from the local study's"
}

mkdir "$scratch/a b;\$(c)"
cd "$scratch/a b;\$(c)"
instances="it's #1 & *.jsonl"
"$tbs" generate --family uniform,weak --jobs 6 --capacity 2,3 --load 1 --count 6 --seed 1 >"$instances"
write_heuristic
study local
[[ $(costs local | grep -c ' optimal ') == 24 ]] || fail "the local study should prove 24 instances"

tests=(
  more_shards_than_an_array_holds
  a_killed_task_is_reported_and_resumed
  a_requeued_task_resumes
  every_option_of_a_study_reaches_its_tasks
  tasks_submitted_from_a_job_keep_to_their_own_allocation
  the_tasks_of_one_srun_share_their_node
  a_quiet_submission_waits_for_the_users_job
  a_refusal_has_slurms_words_and_the_missing_shards
)
(($# == 2)) || tests=("${@:3}")
for test in "${tests[@]}"; do
  "$test"
  echo "ok: ${test//_/ } (${SECONDS} s so far)"
done

#!/bin/sh
# Regenerates the tables, figures and instances in results/, in about 10 minutes on two
# cores. The studies are kept in target/results, where the same build goes on if it was stopped.
#
# TBS names the program; the default is target/release/tbs.
set -eu

cd "$(dirname "$0")/.."
tbs=$(realpath "${TBS:-target/release/tbs}")
results=$PWD/results
work=target/results/$(cksum < "$tbs" | cut -d " " -f 1)
mkdir -p "$work" "$results"
cd "$work"

# study NAME FIGURES OPTION...: runs NAME.jsonl, and keeps its tables and the named figures.
study() {
    name=$1 figures=$2
    shift 2
    "$tbs" study "$name.jsonl" --out "$name" "$@" > /dev/null
    rm -rf "${results:?}/$name"
    mkdir -p "$results/$name/figures"
    cp "$name"/summary* "$name/macros.tex" "$name/runs.csv" "$results/$name"
    for figure in $figures; do
        cp "$name/figures/$figure".* "$results/$name/figures"
    done
}

"$tbs" generate --family uniform,weak,proportional,unit --jobs 10,20,50,100 --capacity 2,3,5,10 \
    --load 0.25,0.5,1,2 --count 8 > ratios.jsonl
study ratios "ratio-against-guarantee ratio-by-n ratio-by-capacity ratio-by-load proved-by-time" \
    --time-limit 6 --group-by family,n --line-at-two

"$tbs" generate --family tight-many --k 2,3,4,6,8,12,16 --capacity 2,3,8 > tight.jsonl
study tight ratio-by-k --time-limit 3 --group-by capacity,k --line-at-two

"$tbs" generate --jobs 30 --capacity 5 --load 0.5 --count 30 \
    --batch-cost 0,1000,3000,10000,30000,100000,300000,1000000 > batch-cost.jsonl
study batch-cost ratio-by-batch_cost --time-limit 10 --heuristic order13

# A fixed number of rounds gives the same instance on any machine.
hunt() {
    "$tbs" hunt --jobs 10 --rounds 24 --json "$@"
}

for c in 2 3 4 5 6 8; do
    hunt --capacity "$c"
done > worst.jsonl
study worst ratio-by-capacity --group-by capacity --line-at-two
cp worst.jsonl "$results/worst/instances.jsonl"

for heuristic in algorithm1 order13; do
    for c in 2 3 5; do
        hunt --capacity "$c" --heuristic "$heuristic" --batch-cost any
    done
done > worst-batch-cost.jsonl
study worst-batch-cost "" --group-by name --heuristic order13
cp worst-batch-cost.jsonl "$results/worst-batch-cost/instances.jsonl"

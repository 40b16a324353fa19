#!/bin/sh
# Regenerates the seeded sets, byte for byte.
#
#   scripts/make-instances.sh [FOLDER]    default: instances
#
# TBS names the program; the default is target/release/tbs.
set -eu

root=$(dirname "$0")/..
tbs=${TBS:-$root/target/release/tbs}
out=${1:-$root/instances}
mkdir -p "$out"

# One instance for each benchmark cell of capacity and load.
cells() {
    "$tbs" generate "$@" --capacity 2 --load 1
    "$tbs" generate "$@" --capacity 3 --load 0.5,0.75,1.25
    "$tbs" generate "$@" --capacity 5 --load 0.75
    "$tbs" generate "$@" --capacity 10 --load 0.5
}

"$tbs" generate --family uniform,weak,unit --jobs 10,20,40 --capacity 2,5 --load 0.5,1 --count 5 \
    > "$out/quick.jsonl"

for n in 20 50 100 200; do
    for family in uniform weak unit; do
        cells --family "$family" --jobs "$n" --seed 2
        if [ "$n" -le 50 ]; then
            "$tbs" generate --family "$family" --jobs "$n" --seed 2 --capacity 1 --load 1
        fi
    done > "$out/n$n.jsonl"
done

for n in 20 30 50; do
    cells --family proportional --jobs "$n" --seed 2
done > "$out/proportional.jsonl"

{
    cells --family uniform --jobs 40 --seed 2 --resolution 10000
    cells --family weak --jobs 25 --seed 2 --resolution 10000
} > "$out/fine.jsonl"

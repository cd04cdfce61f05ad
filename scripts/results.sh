#!/usr/bin/env bash
# Measures results/ anew, but for closures.md, orderings.md, model-coverage.md, peers.md, the index,
# and virtual-cores/, which virtual_cores.py writes. It also drops the notes that follow a table.
# Takes about half an hour, on a machine that does nothing else. Needs Open MPI and GNU time.
#
#     STARLOOM_DATA=DIR scripts/results.sh [targets] [compare] [papers] [scaling] [memory]
set -euo pipefail
cd "$(dirname "$0")/.."
: "${STARLOOM_DATA:?name the folder of maps and graphs}"

cargo build --release --features mpi --package starloom --bins --bench criterion
PATH=$PWD/target/release:$PATH

bench() {
    cargo bench --quiet --features mpi --package starloom --bench criterion -- "$@"
}

targets() {
    {
        printf '# Speed targets\n\n    cargo bench --bench criterion -- --targets\n\n'
        bench --targets grid milan ny tiles sleep
        printf '\n%s\n' "The short workloads, with \`--targets arena spsc\`:"
        bench --targets arena spsc | tail -n +2
        printf '\n## The grid, by criterion\n\nOne after the other: the mean, within its bounds.\n\n'
        local filter='engine/grid/(astar/1|hda/2|hda/16|pathfinding/1)$'
        printf "    cargo bench --bench criterion -- '%s'\n\n" "$filter"
        bench "$filter" --discard-baseline | grep -E '^engine|time: ' | sed 's/^/    /'
    } >results/targets.md
}

compare() {
    starloom compare --out results/back-ends
}

papers() {
    starloom reproduce all --data "$STARLOOM_DATA" --out results/papers >/dev/null
}

scaling() {
    scripts/scaling.py
}

# Prints a row: the command, its peak resident memory, and that for each of $1 things.
peak() {
    local count=$1 report bytes
    shift
    report=$(mktemp)
    bytes=$(($({ command time -f %M starloom "$@" --json >"$report"; } 2>&1) * 1024))
    if [[ $count == expanded ]]; then
        count=$(grep -o '"expanded":[0-9]*' "$report" | cut -d: -f2 | sort -n | tail -1)
    fi
    rm "$report"
    echo "| \`$*\` | $((bytes >> 20)) MiB | $count | $((bytes * 10 / count))" | sed 's/.$/.& |/'
}

memory() {
    {
        printf '# Memory\n\nThe peak resident memory of the whole process, by GNU time.\n\n'
        printf '| starloom … | peak | cells, or expanded boards | bytes each |\n|---|--:|--:|--:|\n'
        for engine in astar hda auto; do
            peak 100000000 solve grid:size=10000,walls=0.2,weights=100,seed=1 \
                --from 500,500 --to 9500,9500 --engine $engine
        done
        for engine in astar hda; do
            peak expanded solve tiles:13,5,4,10,9,12,8,14,2,3,7,1,0,15,11,6 --engine $engine
        done
    } >results/memory.md
}

(($#)) || set -- targets compare papers scaling memory
for part in "$@"; do
    "$part"
done

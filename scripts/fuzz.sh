#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer, one after another, and stops at the first finding.
#
#   scripts/fuzz.sh SECONDS [PARSER...]
#
# SECONDS is the CPU time for each. The parsers are the folders of tests/formats/damage/seeds, and
# by default all are fuzzed. The corpora and any finding are kept in target/fuzz.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:?usage: scripts/fuzz.sh SECONDS [PARSER...]}
shift
seeds=tests/formats/damage/seeds
out=target/fuzz
if (($# == 0)); then
    folders=("$seeds"/*)
    set -- "${folders[@]##*/}"
fi

# Naming the target keeps the instrumentation out of build scripts.
host=$(rustc --print host-tuple)
# Under `--cfg fuzzing`, the PNG decoder skips its checksums.
flags="--cfg fuzzing -Cpasses=sancov-module"
for option in level=4 inline-8bit-counters pc-table trace-compares; do
    flags+=" -Cllvm-args=-sanitizer-coverage-$option"
done
# Starting from the project's lock file gives the dependencies the versions that it ships with.
cp -n Cargo.lock fuzz/
RUSTFLAGS=$flags cargo build --manifest-path fuzz/Cargo.toml --target "$host" --target-dir $out

# The dictionary is the words in the readers' string literals.
grep -rhv '^ *//' src/formats | grep -o '"[^"]*"' | grep -oE '[*%#<]*[A-Za-z][A-Za-z0-9_.:-]*' |
    sort -u | sed 's/.*/"&"/' >$out/dictionary

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
for parser; do
    mkdir -p "$out/corpus/$parser"
    start=$seeds/$parser
    [[ $parser != detection ]] || start=$seeds
    FUZZ_PARSER=$parser FUZZ_SECONDS=$seconds FUZZ_FOLDER=$scratch "$out/$host/debug/starloom-fuzz" \
        -dict=$out/dictionary -max_len=4096 -timeout=0 -rss_limit_mb=4096 -print_final_stats=1 \
        -entropic_scale_per_exec_time=1 "-artifact_prefix=$out/$parser-" \
        "$out/corpus/$parser" "$start"
done

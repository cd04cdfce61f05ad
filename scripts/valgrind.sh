#!/bin/sh
# Soaks each lock-free back-end under valgrind. Fails on an invalid access, or on memory that is
# definitely or indirectly lost. The soak also draws the CAS incumbent and the skip list.
#
# Usage: scripts/valgrind.sh [SEARCHES]    STARLOOM names a binary to use instead of a new build.
set -eu

searches=${1:-200}
if [ -z "${STARLOOM:-}" ]; then
    cd "$(dirname "$0")/.."
    cargo build --release --quiet
    STARLOOM=${CARGO_TARGET_DIR:-target}/release/starloom
fi

check() {
    echo "== soak $*"
    # Without fair scheduling a spinning worker can keep valgrind's one lock for minutes.
    valgrind --quiet --error-exitcode=1 --fair-sched=yes --leak-check=full \
        --show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect \
        "$STARLOOM" soak --count "$searches" --watchdog 10m "$@"
}

for comm in spsc epoch crossbeam mpsc; do
    check --comm "$comm"
done
check --engine kpbfs,multiqueue
echo "No invalid access, and nothing definitely or indirectly lost."

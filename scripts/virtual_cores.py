#!/usr/bin/env python3
"""Checks virtual cores against real ones, and compares choices on them, for results/virtual-cores/.

    cargo build --release && cargo virtual list
    scripts/virtual_cores.py [--real FILE] [--virtual FILE] [--out DIR] [PART ...]

A PART is `validation`, `speed`, `puzzle`, `protocols` or `engines`, and writes the page of that
name. The first two time real runs, and need a machine that does nothing else.
"""

import argparse
import functools
import json
import math
import random
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

Row = dict[str, Any]

CORES = (2, 8, 16, 64)
COMMS = ("spsc", "mutex", "mpsc", "crossbeam", "epoch", "shared-log", "os-queue", "shared-open")
SCHEMES = ("credit", "message-count", "sum-flag", "barrier", "condvar")
GRID = "grid:size=1024,walls=0.2,weights=100,seed=1 --last 1"
SMALL_GRID = "grid:size=256,walls=0.2,weights=100,seed=1 --last 1"
ROADS = "road:nodes=250000 --last 3"
KORF = {
    9: "tiles:3,14,9,11,5,4,8,2,13,12,6,7,10,1,15,0",
    5: "tiles:4,7,14,13,10,3,9,12,11,5,6,15,1,2,8,0",
    6: "tiles:14,7,1,9,12,3,6,15,8,11,2,5,10,0,4,13",
    13: "tiles:3,6,5,2,10,0,15,14,1,4,13,12,9,8,11,7",
}

# No calibration uses these inputs.
CHECKED_INPUTS = ("grid:size=251,walls=0.2,weights=100,seed=5 --last 1", "road:nodes=60000 --last 4")
SCATTERED = "hda --partition zobrist"
CHECKED = (
    *(f"{SCATTERED} --comm {comm} --batch-size {size}" for comm in COMMS for size in (1, 32)),
    *(f"{SCATTERED} --termination {scheme} --batch-size 4" for scheme in SCHEMES),
    *(f"hda --batch-size {size}" for size in (1, 32)),
    *("bidirectional", "pnba", "spa", "kpbfs", "kpbfs --open skiplist", "multiqueue"),
    *("dpa", "dpa-blackboard", "seeded", "ga"),
)
ROUNDS = 7
# A simulated search may take so many times as long as `astar`.
CUT_OFF = 8


def output(binary: Path, words: str) -> str:
    command = [str(binary.resolve()), *shlex.split(words)]
    ran = subprocess.run(command, check=False, capture_output=True, text=True)
    # Status 3: a run was cut off.
    if ran.returncode not in (0, 3):
        sys.exit(f"`{' '.join(command)}` ended with status {ran.returncode}:\n{ran.stderr}")
    return ran.stdout


def compare(binary: Path, words: str, runs: int) -> Row:
    """The results of so many verified runs, after one that starts the threads."""
    results: Row = json.loads(output(binary, f"compare {words} --repetitions {runs} --json"))
    return results


def measure(binary: Path, words: str, runs: int) -> Row:
    row: Row = compare(binary, f"{words} --no-baseline", runs)["rows"][0]
    return row


@functools.cache
def simulate(words: str, runs: int = 1) -> Row:
    return measure(ARGS.virtual, words, runs)


def table(titles: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    lines = [titles, ["---", *["--:"] * (len(titles) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def spearman(one: Sequence[float], other: Sequence[float]) -> float:
    ranks = [[sorted(values).index(value) for value in values] for values in (one, other)]
    return statistics.correlation(*ranks)


def agreement(real: Sequence[float], simulated: Sequence[float]) -> tuple[float, float]:
    """The rank correlation, and the median size of the relative error."""
    errors = [abs(guess / truth - 1) for truth, guess in zip(real, simulated, strict=True)]
    return spearman(real, simulated), statistics.median(errors)


def check(workload: str, rounds: list[dict[str, float]], machine: Path) -> str:
    """One input's section. The intervals come from drawing its rounds again, with replacement."""

    def medians(drawn: list[dict[str, float]]) -> list[float]:
        return [statistics.median(times[config] for times in drawn) for config in CHECKED]

    flags = f"--threads 2 --machine {shlex.quote(str(machine))}"
    rows = [simulate(f"{workload} --engine {config} {flags}", 3) for config in CHECKED]
    real, simulated = medians(rounds), [row["median_seconds"] for row in rows]
    draw = random.Random(1)
    drawn = [agreement(medians(draw.choices(rounds, k=ROUNDS)), simulated) for _ in range(1000)]
    order, error = agreement(real, simulated)
    orders, errors = (statistics.quantiles(values, n=40) for values in zip(*drawn, strict=True))
    lines = []
    for truth, guess, config in sorted(zip(real, simulated, CHECKED, strict=True)):
        samples = [times[config] * 1e3 for times in rounds]
        miss = f"{guess / truth - 1:+.0%}"
        lines.append(
            [
                f"`{config}`",
                f"{truth * 1e3:.2f}",
                f"{min(samples):.2f} to {max(samples):.2f}",
                f"{guess * 1e3:.2f}",
                f"**{miss}**" if abs(guess / truth - 1) > 0.25 else miss,
            ]
        )
    titles = ["`--engine`", "real, ms", "its rounds", "simulated, ms", "error"]
    return (
        f"## `{workload}`\n\nOver {len(CHECKED)} configurations, Spearman's rank correlation is"
        f" {order:.2f} [{orders[0]:.2f}, {orders[-1]:.2f}], and the median error is {error:.0%}"
        f" [{errors[0]:.0%}, {errors[-1]:.0%}].\n\n{table(titles, lines)}"
    )


def typical(files: Sequence[str]) -> str:
    """The machine file that has the median of each figure."""
    machines = [tomllib.loads(file) for file in files]
    overlap = statistics.median_low(it["overlap"] for it in machines)
    lines = ['name = "calibrated"', "cores = 2", "cores-per-group = 2", f"overlap = {overlap}"]
    lines += ["", "[nanoseconds]"]
    for rate in machines[0]["nanoseconds"]:
        lines.append(f"{rate} = {statistics.median(it['nanoseconds'][rate] for it in machines)}")
    return "\n".join(lines) + "\n"


def validation() -> str:
    turns = [(workload, config) for workload in CHECKED_INPUTS for config in CHECKED]
    real: dict[str, list[dict[str, float]]] = {workload: [] for workload in CHECKED_INPUTS}
    order, calibrations = random.Random(1), []
    binary = shlex.quote(str(ARGS.real.resolve()))
    for _ in range(ROUNDS):
        calibrations.append(output(ARGS.virtual, f"calibrate --binary {binary}"))
        for rounds in real.values():
            rounds.append({})
        for workload, config in order.sample(turns, len(turns)):
            row = measure(ARGS.real, f"{workload} --engine {config} --threads 2", 3)
            real[workload][-1][config] = row["median_seconds"]
    calibrated = typical(calibrations)
    with tempfile.TemporaryDirectory() as folder:
        machine = Path(folder, "machine.toml")
        machine.write_text(calibrated)
        sections = [check(workload, rounds, machine) for workload, rounds in real.items()]
    latencies = sorted(tomllib.loads(file)["nanoseconds"]["near"] for file in calibrations)
    method = (
        f"There were {ROUNDS} rounds. Each began with `calibrate`, and then ran every configuration on"
        " 2 real threads, in random order. A round's time is the median of 3 runs in a process of"
        " their own, and the real time is the median of the rounds. The simulated machine has the"
        f" median of each rate; the latency was {latencies[0]:.0f} to {latencies[-1]:.0f} ns."
        " Brackets are 95% bootstrap intervals over the rounds' times, and do not cover the"
        " calibration's own noise. Errors above 25% are bold."
    )
    return "\n\n".join([method, *sections, f"## The calibration\n\n```toml\n{calibrated}```"])


def speed() -> str:
    """A run's real time is that of a process with several runs, less that of one with a single run."""

    def took(words: str, runs: int) -> float:
        start = time.perf_counter()
        measure(ARGS.virtual, f"{words} --cores 16 --no-warm-up", runs)
        return time.perf_counter() - start

    grid = "grid:size=1536,walls=0.2,weights=100,seed=1 --last 1"
    lines = []
    for workload, engine in [(grid, "hda"), (grid, "auto"), (KORF[13], "hda")]:
        words, ratios = f"{workload} --engine {engine}", []
        for _ in range(3):
            astar = measure(ARGS.real, f"{workload} --engine astar", 3)
            ratios.append((took(words, 2) - took(words, 1)) / astar["median_seconds"])
        slowdown = f"{statistics.median(ratios):.0f}× ({min(ratios):.0f} to {max(ratios):.0f})"
        lines.append([f"`{words}`", f"{astar['expanded']:,}", slowdown])
    return (
        "The real time that one more run takes on 16 virtual cores, over that of `astar` in an"
        " ordinary build: the median and the range of 3 interleaved rounds.\n\n"
        + table(["search", "expansions of `astar`", "slower by"], lines)
    )


def puzzle() -> str:
    counts, lines = (2, 4, 8, 16), []
    totals = {cores: [0.0, 0.0] for cores in (1, *counts)}
    for number, board in sorted(KORF.items()):
        rows = {1: simulate(f"{board} --engine astar")}
        rows |= {cores: simulate(f"{board} --engine hda --cores {cores}") for cores in counts}
        for cores, row in rows.items():
            totals[cores][0] += row["median_seconds"]
            totals[cores][1] += row["expanded"]
        gains = [f"{rows[1]['median_seconds'] / rows[n]['median_seconds']:.1f}×" for n in counts]
        lines.append([f"Korf's {number}", f"{rows[1]['expanded']:,}", *gains])
    (seconds, expanded), others = totals[1], [totals[cores] for cores in counts]
    lines.append(["all", f"{expanded:,.0f}", *(f"{seconds / it[0]:.1f}×" for it in others)])
    lines.append(["extra expansions", "", *(f"{it[1] / expanded - 1:+.0%}" for it in others)])
    lines.append(["Jinnai and Fukunaga, measured", "", "", "", "5.5 to 7.6×", "10.5 to 13×"])
    return (
        "The simulated speed-up of `hda` with its defaults, which include `abstract-zobrist`, over"
        ' `astar`, by cores of `server`. The last row is read from the plots of the authors of'
        " abstract Zobrist hashing, which are for other instances, code and"
        " hardware.\n\n" + table(["15-puzzle", "expansions of `astar`", *counts], lines)
    )


def explanation(row: Row) -> list[str]:
    """A run's expansions, the greatest part of its workers' time, and the file of its worst line."""
    report = row["simulation"]
    if not report:
        return ["", "", ""]
    parts = {part: sum(it[part] for it in report["workers"]) for part in report["workers"][0]}
    most = max(parts, key=parts.__getitem__)
    share = f"{most.replace('_', ' ')} {parts[most] / sum(parts.values()):.0%}"
    file = report["lines"][0]["needed_at"].split(":")[0].removeprefix("src/")
    return [f"{row['expanded']:,}", share, f"`{file}`"]


def by_cores(title: str, workload: str, fixed: str, choices: Sequence[str]) -> str:
    """A table of simulated speed-ups, with the best of each column in bold."""
    astar = simulate(f"{workload} --engine astar")["median_seconds"]
    words = f"{workload} --timeout {CUT_OFF * astar:.6f} {fixed}"
    columns = [[simulate(f"{words} {it} --cores {cores}") for it in choices] for cores in CORES]
    lines = []
    for index, choice in enumerate(choices):
        cells = []
        for column in columns:
            seconds = column[index]["median_seconds"]
            gain = f"{astar / seconds:.2f}" if seconds else "cut off"
            is_best = seconds == min(row["median_seconds"] or math.inf for row in column)
            cells.append(f"**{gain}**" if is_best else gain)
        lines.append([f"`{choice}`", *cells, *explanation(columns[-1][index])])
    titles = [fixed.split()[-1], *CORES, "expanded", "most time", "longest waits in"]
    return f"## {title}\n\n    cargo virtual compare {workload} {fixed} …\n\n{table(titles, lines)}"


KEY = (
    "Each figure is a simulated speed-up over `astar`, on so many cores of `server`, from one run"
    f" after a warm-up. A search is cut off at {CUT_OFF} times the time of `astar`. The last"
    f" three columns are about the run on {CORES[-1]} cores."
)


def protocols() -> str:
    scattered = f"--engine {SCATTERED} --batch-size 4"
    short = "grid:size=32,weights=100,seed=1 --random 10"
    sections = [
        by_cores("Back-ends, with the defaults", GRID, "--engine bidirectional --comm", COMMS[:-1]),
        by_cores("Back-ends, when most states are sent", SMALL_GRID, f"{scattered} --comm", COMMS),
        by_cores("Schemes, with the defaults", GRID, "--engine bidirectional --termination", SCHEMES),
        by_cores("Schemes, when workers are often idle", short, "--engine hda --termination", SCHEMES),
        by_cores("Incumbents", GRID, "--engine bidirectional --incumbent", ("cas", "mutex")),
    ]
    return "\n\n".join([KEY, *sections])


def engines() -> str:
    scaling = ("auto", "bidirectional", "hda", "multiqueue")
    limited = "auto --max-expansions 1000000000"
    others = ("spa", "kpbfs", "kpbfs --open skiplist", "dpa-blackboard", "seeded", "ga")
    sizes = ("4", "8", "16", "32")
    sections = [
        by_cores("A long query on a grid", GRID, "--engine", scaling),
        by_cores("A short one", SMALL_GRID, "--engine", (*scaling, limited, *others)),
        by_cores("Roads", ROADS, "--engine", scaling),
        by_cores("Batch sizes on a grid", GRID, "--engine bidirectional --batch-size", sizes),
        by_cores("Batch sizes on a puzzle", KORF[9], "--engine hda --batch-size", sizes),
    ]
    return "\n\n".join([KEY, *sections])


PARTS: dict[str, tuple[str, Callable[[], str]]] = {
    "validation": ("Virtual cores against real ones", validation),
    "speed": ("How long a simulation takes", speed),
    "puzzle": ("The 15-puzzle on virtual cores", puzzle),
    "protocols": ("Protocols on virtual cores", protocols),
    "engines": ("Engines on virtual cores", engines),
}

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("--real", type=Path, default=Path("target/release/starloom"))
parser.add_argument("--virtual", type=Path, default=Path("target/virtual/starloom"))
parser.add_argument("--out", type=Path, default=Path("results/virtual-cores"))
parser.add_argument("parts", nargs="*", metavar="PART")
ARGS = parser.parse_args()
if not set(ARGS.parts) <= set(PARTS):
    parser.error(f"the parts are {', '.join(PARTS)}")
for built in (ARGS.real, ARGS.virtual):
    if not built.is_file():
        parser.error(f"{built} has not been built")

ARGS.out.mkdir(parents=True, exist_ok=True)
version = output(ARGS.virtual, "--version").strip()
for name in ARGS.parts or PARTS:
    heading, write = PARTS[name]
    origin = f"Written by `scripts/virtual_cores.py {name}` with {version}."
    (ARGS.out / f"{name}.md").write_text(f"# {heading}\n\n{origin}\n\n{write()}\n")

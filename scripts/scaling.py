#!/usr/bin/env python3
"""Measures MPI ranks and runs the simulator, for results/scaling.md and results/simulated/.

    cargo build --release --features mpi
    STARLOOM_DATA=DIR scripts/scaling.py [--binary FILE] [--out DIR] [PART ...]

It needs Open MPI and GNU time, and a machine that does nothing else. A PART is `mpi`,
`predictions`, `grid`, `ny` or `puzzle`; the page is written only when all run.
"""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

ROUNDS = 9
KORF_2 = "tiles:13,5,4,10,9,12,8,14,2,3,7,1,0,15,11,6"
KORF_9 = "tiles:3,14,9,11,5,4,8,2,13,12,6,7,10,1,15,0"
GRID = "grid:size=2048,walls=0.2,weights=100,seed=1"
NY = "dimacs/USA-road-d.NY"
NY_QUERIES = f"{NY}.gr.gz --queries {NY}.p2p"
CHOICES = "--partition zobrist,abstract-zobrist --batch-size 1,8,64 --max-expansions 1000000"

MPIRUN = (
    "mpirun --quiet --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl self,vader"
    " --mca oob_tcp_if_include 127.0.0.0/8 --mca btl_vader_single_copy_mechanism none"
)
EMPTY_JOB = "solve tiles:0,1,2,3,4,5,6,7,8 --engine hda"
JOBS = {
    "Korf's instance 2": f"solve {KORF_2} --engine hda",
    "grid": f"solve {GRID} --from 102,102 --to 1945,1945 --engine hda",
    "BFS": "bfs kronecker:scale=19 --from 1 --engine partitioned-bfs",
}
PREDICTIONS = {"grid": f"{GRID} --last 1", "NY": f"{NY_QUERIES} --last 20", "puzzle": KORF_9}
CURVES = {
    "grid": "grid:size=512,walls=0.2,weights=100,seed=1 --last 1",
    "ny": f"{NY}.gr.gz --from 111732 --to 222310",
    "puzzle": KORF_9,
}


def starloom(words: str, before: Sequence[str] = ()) -> dict[str, Any]:
    """Runs in the data folder, so that the commands on the page name no other."""
    command = [*before, "starloom", *shlex.split(words), "--json"]
    path = f"{ARGS.binary.resolve().parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path}
    ran = subprocess.run(
        command, check=False, cwd=DATA, env=environment, capture_output=True, text=True
    )
    # Status 3: some simulated rows were cut off.
    if ran.returncode not in (0, 3):
        sys.exit(f"`{shlex.join(command)}` ended with status {ran.returncode}:\n{ran.stderr}")
    result: dict[str, Any] = json.loads(ran.stdout)
    return result


def on_ranks(words: str, ranks: int) -> tuple[float, list[float], int]:
    """The search's seconds, each rank's peak resident memory in MiB, and the expansions.

    A traversal counts no expansions, and has 0.
    """
    with tempfile.NamedTemporaryFile("r") as peaks:
        timer = ["time", "--format=%M", "--append", f"--output={peaks.name}"]
        found = starloom(f"{words} --comm mpi", [*MPIRUN.split(), "-np", str(ranks), *timer])
        mebibytes = sorted(int(line) / 1024 for line in peaks)
        return found["search_seconds"], mebibytes, found.get("expanded", 0)


def table(titles: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    lines = [titles, ["---"] * len(titles), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def mpi() -> str:
    counts, rows = (1, 2, 4), []
    empty = {ranks: min(on_ranks(EMPTY_JOB, ranks)[1]) for ranks in counts}
    for name, words in JOBS.items():
        rounds = [{ranks: on_ranks(words, ranks) for ranks in counts} for _ in range(ROUNDS)]
        seconds = {n: statistics.median(runs[n][0] for runs in rounds) for n in counts}
        peaks = {
            n: [max(runs[n][1][end] for runs in rounds) - empty[n] for end in (0, -1)]
            for n in counts
        }
        for ranks in counts:
            least, most = peaks[ranks]
            label = f"{ranks} (more than cores)" if ranks > (os.cpu_count() or 1) else ranks
            speed = [f"{seconds[ranks]:.3f} s", f"{seconds[1] / seconds[ranks]:.2f}×"]
            memory = [f"{least:.0f} MiB", f"{most:.0f} MiB", f"{most / peaks[1][1]:.0%}"]
            counted = [runs[ranks][2] for runs in rounds]
            work = f"{statistics.median(counted):,}" if all(counted) else ""
            rows.append([name, label, *speed, work, *memory])
    titles = ["job", "ranks", "search", "against 1 rank", "expanded"]
    titles += ["least peak", "greatest", "of 1 rank's"]
    commands = "\n".join(f"    mpirun -np N starloom {words} --comm mpi" for words in JOBS.values())
    return (
        f"## MPI, measured\n\nOver shared memory; medians of {ROUNDS} interleaved runs. A"
        " peak is one rank's resident memory, in its worst run, above that of an empty job. It"
        f" includes the input, which for BFS only rank 0 reads.\n\n{commands}\n\n"
        f"{table(titles, rows)}"
    )


def predictions() -> str:
    flags = "--workers 2 --partition abstract-zobrist --batch-size 64 --repetitions 5"
    rows = []
    for name, workload in PREDICTIONS.items():
        forecast = starloom(f"simulate {workload} {flags}")
        (check,) = forecast["checks"]
        measured = check["measured"]
        costs = " / ".join(f"{cost * 1e9:.0f}" for cost in forecast["costs"].values())
        times = [f"{s * 1e3:.1f} ms" for s in (check["predicted_seconds"], measured["median_seconds"])]
        work = forecast["rows"][1]["expanded"] / measured["expanded"] - 1
        errors = [f"±{measured['spread']:.0%}", f"{check['error']:+.0%}", f"{work:+.0%}"]
        rows.append([name, costs, *times, *errors])
    costs = "expansion / routing / message / batch / latency, ns"
    titles = ["input", costs, "simulated", "measured", "spread", "error", "in expansions"]
    commands = "\n".join(f"    starloom simulate {one} {flags}" for one in PREDICTIONS.values())
    return f"## Two workers, simulated and on threads\n\n{commands}\n\n{table(titles, rows)}"


def curves(name: str) -> str:
    words = f"simulate {CURVES[name]} --workers 2,8,64,256,1024 {CHOICES}"
    with tempfile.TemporaryDirectory() as folder:
        forecast = starloom(f"{words} --out {shlex.quote(folder)}")
        (ARGS.out / "simulated").mkdir(parents=True, exist_ok=True)
        for form in ("html", "csv"):
            text = Path(folder, f"simulate.{form}").read_text().replace(folder, "DIR")
            (ARGS.out / "simulated" / f"{name}.{form}").write_text(text)
    lines: dict[tuple[str, int], dict[int, str]] = {}
    for row in forecast["rows"][1:]:
        config = row["configuration"]
        line = lines.setdefault((config["partition"], config["batch_size"]), {})
        line[config["threads"]] = f"{row['speed_up']:.1f}" if row["speed_up"] else "cut off"
    counts = next(iter(lines.values()))
    rows = [[*choice, *line.values()] for choice, line in lines.items()]
    return (
        f"## Simulated speed-up: {name}\n\nAgainst `astar`, by workers. The [report](simulated/"
        f"{name}.html) has the chart, the search overhead, the share sent away and the balance."
        f"\n\n    starloom {words}\n\n{table(['partition', 'batch size', *counts], rows)}"
    )


def heading() -> str:
    results = starloom("compare grid:size=8 --engine astar --repetitions 1")
    machine = results["machine"]
    return (
        f"# Past two cores\n\nWritten by `scripts/scaling.py` with starloom {results['version']},"
        f" on {machine['cpu']} with {machine['cores']} cores. NY is from the 9th DIMACS"
        " Implementation Challenge, and the puzzles are Korf's instances 2 and 9."
    )


PARTS: dict[str, Callable[[], str]] = {"mpi": mpi, "predictions": predictions}
PARTS.update({name: partial(curves, name) for name in CURVES})

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("--binary", type=Path, default=Path("target/release/starloom"))
parser.add_argument("--out", type=Path, default=Path("results"))
parser.add_argument("parts", nargs="*", metavar="PART")
ARGS = parser.parse_args()
DATA = os.environ.get("STARLOOM_DATA") or parser.error("set STARLOOM_DATA to the data folder")
if not set(ARGS.parts) <= set(PARTS):
    parser.error(f"the parts are {', '.join(PARTS)}")
if not ARGS.binary.is_file():
    parser.error(f"{ARGS.binary} has not been built")

sections = [heading()]
for part in ARGS.parts or PARTS:
    sections.append(PARTS[part]())
    print(sections[-1], end="\n\n", flush=True)
if not ARGS.parts:
    (ARGS.out / "scaling.md").write_text("\n\n".join(sections) + "\n")

#!/usr/bin/env python3
"""Measures which lines of the concurrent modules the loom and shuttle models run.

    scripts/model-coverage.py > results/model-coverage.md     all models
    scripts/model-coverage.py tuned                           those whose names hold this

It builds both checkers with `-C instrument-coverage` under target/coverage, and prints a table by
file and function. Each line that no model ran goes to target/coverage/unreached.txt. It fails if a
model does. It needs Python 3.11, and `rustup component add llvm-tools`.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from itertools import accumulate
from pathlib import Path

from rust_source import function_at, functions_of

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "src"
TARGET = ROOT / "target" / "coverage"

# The folders and files of src/ whose code runs on several threads, or decides how it does.
CONCURRENT = [
    "comm",
    "incumbent",
    "partition",
    "runtime",
    "search",
    "store",
    "sync",
    "termination",
    "traverse",
]

# For each file, by its path within src/: whether each line with code was run.
Coverage = dict[str, dict[int, bool]]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def llvm_tool(name: str) -> Path:
    """The toolchain's own, since the format of a profile changes with LLVM's version."""
    tool = Path(output_of("rustc", "--print", "target-libdir").strip()).parent / "bin" / name
    if not tool.exists():
        sys.exit(f"error: there is no {tool}; run `rustup component add llvm-tools`")
    return tool


def run_models(checker: str, filters: list[str]) -> str:
    """Runs the models of `cargo loom` or `cargo shuttle`, and returns an lcov trace."""
    profdata, cov = llvm_tool("llvm-profdata"), llvm_tool("llvm-cov")
    profiles = TARGET / f"{checker}-profiles"
    shutil.rmtree(profiles, ignore_errors=True)
    alias = tomllib.loads((ROOT / ".cargo" / "config.toml").read_text())["alias"][checker]
    # The wrapper applies to this workspace alone. Counters in the checker would only slow it down.
    wrapper = TARGET / "instrumented-rustc"
    wrapper.write_text('#!/bin/sh\nexec "$@" -C instrument-coverage\n')
    wrapper.chmod(0o755)
    environment = os.environ | {
        "CARGO_TARGET_DIR": str(TARGET),
        "RUSTC_WORKSPACE_WRAPPER": str(wrapper),
        # Each model's process ends by `exit`, which adds its counts to this file under a lock.
        "LLVM_PROFILE_FILE": str(profiles / "%m.profraw"),
    }
    # A hazard runs a faulty protocol, so what it reaches has not been shown to work.
    listing = ["cargo", *alias, "--list", *filters]
    listed = subprocess.run(
        listing, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True, check=False
    )
    models = [name for name in listed.stdout.split() if not name.startswith("hazard::")]
    if listed.returncode != 0 or not models:
        sys.exit(f"error: `cargo {checker}` did not build, or has no such model")
    program = TARGET / checker / "loom-tests"
    command = [str(program), "--exact", *models]
    if subprocess.run(command, env=environment, stdout=sys.stderr, check=False).returncode != 0:
        sys.exit(f"error: a {checker} model failed")
    merged = profiles / "merged.profdata"
    output_of(profdata, "merge", "--sparse", "--output", merged, *profiles.glob("*.profraw"))
    return output_of(cov, "export", "--format=lcov", "--instr-profile", merged, program, SOURCES)


def add_trace(coverage: Coverage, trace: str) -> None:
    lines: dict[int, bool] = {}
    for record in trace.splitlines():
        kind, _, value = record.partition(":")
        if kind == "SF":
            lines = coverage.setdefault(Path(value).relative_to(SOURCES).as_posix(), {})
        elif kind == "DA":
            line, count = map(int, value.split(",")[:2])
            lines[line] = lines.get(line, False) or count > 0


def concurrent_files() -> list[str]:
    paths = (path.relative_to(SOURCES) for path in sorted(SOURCES.rglob("*.rs")))
    return [path.as_posix() for path in paths if any(map(path.is_relative_to, CONCURRENT))]


def gaps_of(source: str, lines: dict[int, bool]) -> str:
    """The functions with lines that were not run, and for one that was entered, how many."""
    functions = functions_of(source)
    starts = [0, *accumulate(len(line) + 1 for line in source.split("\n"))]
    names = {line: function_at(functions, starts[line - 1]) for line in sorted(lines)}
    sizes = Counter(names.values())
    missed = Counter(name for line, name in names.items() if not lines[line])
    return ", ".join(
        f"`{name}`" if count == sizes[name] else f"`{name}` ({count} of {sizes[name]})"
        for name, count in missed.items()
    )


def report(coverage: Coverage) -> None:
    rows, whole, absent, unreached = [], [], [], []
    total = reached = 0
    for file in concurrent_files():
        source, lines = (SOURCES / file).read_text(), coverage.get(file, {})
        run = sum(lines.values())
        total, reached = total + len(lines), reached + run
        if run < len(lines):
            rows.append(f"| `{file}` | {run} of {len(lines)} | {gaps_of(source, lines)} |")
            text = source.split("\n")
            unreached += [f"{file}:{it}: {text[it - 1]}\n" for it in sorted(lines) if not lines[it]]
        elif lines:
            whole.append(f"`{file}`")
        elif functions_of(source):
            absent.append(f"`{file}`")
    (TARGET / "unreached.txt").write_text("".join(unreached))
    print(f"""# Line coverage under the models

Made by `scripts/model-coverage.py`, with {output_of("rustc", "--version").split(" (")[0]}.
A line counts as reached if a model of `cargo loom` or `cargo shuttle` ran it, the hazards aside,
for any type of state. [Verification](../docs/verification.md#what-the-models-do-not-reach) says
what the gaps mean.

The models reach {reached:,} of the {total:,} lines ({reached / total:.1%}) that the concurrent
modules have in those two builds. A function with no count was never entered.

| File | Lines reached | Functions with lines that were not |
|---|--:|---|""")
    print("\n".join(rows))
    print(f"\n**Every line reached:** {', '.join(whole)}.")
    print(f"\n**In neither build, and so not counted:** {', '.join(absent)}.")


def main() -> None:
    filters = sys.argv[1:]
    if any(word.startswith("-") for word in filters):
        sys.exit(__doc__)
    TARGET.mkdir(parents=True, exist_ok=True)
    coverage: Coverage = {}
    for checker in ["shuttle", "loom"]:
        add_trace(coverage, run_models(checker, filters))
    report(coverage)


if __name__ == "__main__":
    main()

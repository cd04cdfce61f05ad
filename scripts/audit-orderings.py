#!/usr/bin/env python3
"""Weakens each memory ordering in src/, one at a time, and sees whether a loom model fails.

    scripts/audit-orderings.py > results/orderings.md     all of them
    scripts/audit-orderings.py comm/ring                  those in files whose path holds this

It works on a copy under target/audit, where each ordering asks a variable whether it is the
weakened one, so one build serves all. It fails if a survivor has no reason in
audit-orderings.toml, or if a result is unclear. It needs Python 3.11.
"""

import functools
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from rust_source import code_of, function_at, functions_of

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target" / "audit"
MODELS = COPY / "target" / "loom" / "loom-tests"
NOTES = tomllib.loads((ROOT / "scripts" / "audit-orderings.toml").read_text())
COVERING: dict[str, list[str]] = NOTES["models"]
REASONS: dict[str, str] = NOTES["survivors"]

Result = Literal["killed", "survived", "unclear"]

# An ordering, however it was imported.
ORDERING = re.compile(
    r"\buse\s[^;]*;"
    r"|(?P<fence>\bfence\(\s*)?(?:\w+::)*\b(?P<ordering>Acquire|Release|AcqRel|SeqCst)\b"
    r"(?(fence)\s*\))"
)

# One step down. A model that fails then would fail on anything weaker too.
WEAKER = {
    "Acquire": ["Relaxed"],
    "Release": ["Relaxed"],
    "AcqRel": ["Acquire", "Release"],
    "SeqCst": ["Relaxed"],
}
WEAKER_FENCE = WEAKER | {"SeqCst": ["AcqRel"]}

SWITCH = """
#[doc(hidden)]
pub mod audit {
    pub use std::sync::atomic::Ordering::{self, *};

    pub fn pick(shipped: Ordering, weaker: &[(usize, Ordering)]) -> Ordering {
        use std::sync::LazyLock;
        static CHOSEN: LazyLock<usize> =
            LazyLock::new(|| std::env::var("MUTANT").map_or(0, |it| it.parse().unwrap()));
        weaker.iter().find(|it| it.0 == *CHOSEN).map_or(shipped, |it| it.1)
    }

    pub fn fence(ordering: Ordering) {
        if ordering != Relaxed {
            crate::sync::atomic::fence(ordering);
        }
    }
}
"""


@dataclass
class Mutant:
    number: int
    file: str
    function: str
    # Which of the function's orderings above `Relaxed` it is, from 1.
    place: int
    shipped: str
    weakened: str

    @property
    def key(self) -> str:
        return f"{self.file} {self.function} {self.place}"


def instrument(file: str, source: str, mutants: list[Mutant]) -> str:
    """The source with a switch for each ordering. Appends what they can select to `mutants`."""
    functions = functions_of(source)
    places: Counter[str] = Counter()
    instrumented, copied = "", 0
    for match in ORDERING.finditer(code_of(source)):
        ordering, is_fence = match["ordering"], bool(match["fence"])
        if not ordering:
            continue
        function = function_at(functions, match.start())
        places[function] += 1
        shipped = f"fence({ordering})" if is_fence else ordering
        choices = []
        for weaker in (WEAKER_FENCE if is_fence else WEAKER)[ordering]:
            number = len(mutants) + 1
            mutants.append(Mutant(number, file, function, places[function], shipped, weaker))
            choices.append(f"({number}, crate::audit::{weaker})")
        picked = f"crate::audit::pick(crate::audit::{ordering}, &[{', '.join(choices)}])"
        instrumented += source[copied : match.start()]
        instrumented += f"crate::audit::fence({picked})" if is_fence else picked
        copied = match.end()
    return instrumented + source[copied:]


def build() -> list[Mutant]:
    """Makes and builds the copy, and returns its mutants. Cargo finds the aliases above it."""
    COPY.mkdir(parents=True, exist_ok=True)
    for name in ["src", "loom-tests", "benches", "examples", "tests"]:
        shutil.rmtree(COPY / name, ignore_errors=True)
        shutil.copytree(ROOT / name, COPY / name)
    for name in ["Cargo.toml", "Cargo.lock", "README.md"]:
        if (ROOT / name).exists():
            shutil.copy(ROOT / name, COPY / name)
    mutants: list[Mutant] = []
    for path in sorted((COPY / "src").rglob("*.rs")):
        file = path.relative_to(COPY / "src").as_posix()
        path.write_text(instrument(file, path.read_text(), mutants))
    with (COPY / "src" / "lib.rs").open("a") as library:
        library.write(SWITCH)
    environment = os.environ | {"CARGO_TARGET_DIR": str(COPY / "target")}
    command = ["cargo", "loom", "--list"]
    built = subprocess.run(
        command, cwd=COPY, env=environment, capture_output=True, text=True, check=False
    )
    if built.returncode != 0:
        sys.exit(f"{built.stderr}\nerror: the copy did not build")
    return mutants


def run(mutant_number: int, *arguments: str) -> tuple[list[tuple[str, str]], str]:
    """The verdict and name of each model that ran, and the first failure's message."""
    environment = os.environ | {"MUTANT": str(mutant_number)}
    command = [str(MODELS), "--fail-fast", "--jobs", "1", *arguments]
    ran = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    output = ran.stdout
    verdicts = re.findall(r"^(ok|caught|FAILED|MISSED|INCOMPLETE) +(\S+)", output, re.MULTILINE)
    message = re.search(r"=> (.*)", output)
    return verdicts, message[1] if message else ""


@functools.cache
def passes_unchanged(model: str) -> bool:
    return run(0, "--exact", model)[0] == [("ok", model)]


def judge(mutant: Mutant) -> tuple[Result, str]:
    """What became of the mutant, and the evidence."""
    covering = COVERING.get(mutant.file)
    if not covering:
        return "unclear", "audit-orderings.toml names no models for this file"
    passed = 0
    for pattern in covering:
        verdicts, message = run(mutant.number, pattern)
        if not verdicts:
            return "unclear", f"no model matches `{pattern}`"
        verdict, model = verdicts[-1]
        if verdict == "FAILED" and passes_unchanged(model):
            return "killed", f"`{model}`: {re.split(r'[;:]', message)[0]}"
        if verdict != "ok":
            return "unclear", f"`{model}` is {verdict}: {message}"
        passed += len(verdicts)
    if reason := REASONS.get(mutant.key):
        return "survived", f"{passed} models pass. {' '.join(reason.split())}"
    return "unclear", f"{passed} models pass, and `{mutant.key}` has no reason"


def main() -> None:
    parts = sys.argv[1:] or [""]
    if any(part.startswith("-") for part in parts):
        sys.exit(__doc__)
    # Virtual cores and their calibration are no protocol of a search, and loom never runs them.
    shipped = [it for it in build() if "virtual_cores/" not in it.file]
    mutants = [it for it in shipped if any(part in it.file for part in parts)]
    if not mutants:
        sys.exit("error: no ordering is in such a file")
    rows = []
    tally: Counter[Result] = Counter()
    for mutant in mutants:
        result, evidence = judge(mutant)
        tally[result] += 1
        where = f"`{mutant.file}` | `{mutant.function}` | {mutant.place}"
        rows.append(f"| {where} | {mutant.shipped} | {mutant.weakened} | {result} | {evidence} |")
        print(rows[-1], file=sys.stderr)
    locked = tomllib.loads((ROOT / "Cargo.lock").read_text())["package"]
    loom = next(package["version"] for package in locked if package["name"] == "loom")
    print(f"""# Audit of the memory orderings

Made by `scripts/audit-orderings.py`, with loom {loom} at the bounds of `cargo loom`. The result
does not depend on the machine. Each ordering in `src/` above `Relaxed` was weakened by one step,
alone. *Nth* counts those orderings within a function. *Killed* means that a model failed which
passes on the shipped code; a time-out or a crash is no kill.

Of {len(mutants)}: {tally["killed"]} killed, {tally["survived"]} survived with a reason, \
{tally["unclear"]} unclear.

| File | Function | Nth | Shipped | Weakened to | Result | Evidence |
|---|---|--:|---|---|---|---|""")
    print("\n".join(rows))
    sys.exit(1 if tally["unclear"] else 0)


if __name__ == "__main__":
    main()

"""`python -m benchmarks [SUITE...]` prints a Markdown table. Run nothing else meanwhile."""

import sys

from benchmarks.measure import run
from benchmarks.suites import SUITES

names = sys.argv[1:] or list(SUITES)
unknown = sorted(set(names) - set(SUITES))
if unknown:
    sys.exit(f"unknown suites {unknown}; choose from {', '.join(SUITES)}")

run("models_demo")  # compiles every kernel
print("| Work | Measured | Target |\n|---|---|---|")
for name in names:
    for line in SUITES[name]():
        print(f"| {line.work} | {line.measured} | {line.target} |", flush=True)

"""Times the tutorials as whole processes. Usage: programs.py BUILD_DIRECTORY

The tutorial `mortar` also solves the Poisson benchmark's case on one core, beside its
peer as a program that parses the same expressions.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

BUILD = Path(sys.argv[1]).resolve()
TUTORIALS = Path(__file__).resolve().parents[2] / "tutorials"

WAVES = "sin(128*pi*x)*sin(96*pi*y)*exp(x*y)"
WAVES_LOAD = ("exp(x*y)*((25600*pi^2 - x^2 - y^2)*sin(128*pi*x)*sin(96*pi*y)"
              " - 256*pi*y*cos(128*pi*x)*sin(96*pi*y) - 192*pi*x*sin(128*pi*x)*cos(96*pi*y))")


def seconds(*command: Path | str) -> float:
    """The shorter of two runs."""
    times = []
    for _ in range(2):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            times.append(time.perf_counter() - start)
    return min(times)


def compare_with_peer() -> None:
    entries = {"Problem/Right hand side": WAVES_LOAD, "Problem/Exact solution": WAVES, "Solver/Threads": 1,
               "Output/Write fields": "false", "Wavelet subdomains/Boxes": "0, 0 : 1, 1",
               "Wavelet subdomains/Order": 8, "Wavelet subdomains/Levels": 6, "Wavelet subdomains/Repetitions": 9}
    with tempfile.NamedTemporaryFile("w", suffix=".prm") as file:
        for path, value in entries.items():
            section, name = path.split("/")
            file.write(f"subsection {section}\n  set {name} = {value}\nend\n")
        file.flush()
        ours = seconds(BUILD / "tutorials/mortar/mortar", file.name)
    theirs = seconds(BUILD / "tests/performance/poisson_benchmark", WAVES_LOAD, WAVES)
    print(f"{'mortar, the waves':<40}{ours:6.2f} s; the peer {theirs:.2f} s, {theirs / ours:.1f} times as long")


def main() -> None:
    print(f"{'starting a program (--help)':<40}{seconds(BUILD / 'tutorials/mortar/mortar', '--help'):6.2f} s")
    for case in sorted(TUTORIALS.glob("*/*.prm")):
        name = case.parent.name
        print(f"{name + '/' + case.name:<40}{seconds(BUILD / 'tutorials' / name / name, case):6.2f} s", flush=True)
    print()
    compare_with_peer()


if __name__ == "__main__":
    main()

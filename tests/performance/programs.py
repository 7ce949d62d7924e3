"""Times the tutorials as whole processes. Usage: programs.py BUILD_DIRECTORY

Three of them also solve their benchmark's case on one core, beside its peer as a
program that parses the same expressions.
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
DISC = "sin(3*x)*cos(2*y)"
VORTEX = "sin(pi*x)^2*sin(2*pi*y); -sin(2*pi*x)*sin(pi*y)^2"
VORTEX_LOAD = ("2*pi^2*(1 - 2*cos(2*pi*x))*sin(2*pi*y) + exp(x + y);"
               "2*pi^2*(2*cos(2*pi*y) - 1)*sin(2*pi*x) + exp(x + y)")


def seconds(*command: Path | str) -> float:
    """The shorter of two runs."""
    times = []
    for _ in range(2):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            times.append(time.perf_counter() - start)
    return min(times)


def compare(tutorial: str, peer: str, load: str, exact: str, entries: dict[str, object]) -> None:
    entries = {"Problem/Right hand side": load, "Problem/Exact solution": exact, "Solver/Threads": 1,
               "Output/Write fields": "false", **entries}
    with tempfile.NamedTemporaryFile("w", suffix=".prm") as file:
        for path, value in entries.items():
            section, name = path.split("/")
            file.write(f"subsection {section}\n  set {name} = {value}\nend\n")
        file.flush()
        ours = seconds(BUILD / "tutorials" / tutorial / tutorial, file.name)
    theirs = seconds(BUILD / f"tests/performance/{peer}_benchmark", load, exact)
    print(f"{tutorial:<40}{ours:6.2f} s; the peer {theirs:.2f} s, {theirs / ours:.1f} times as long")


def main() -> None:
    print(f"{'starting a program (--help)':<40}{seconds(BUILD / 'tutorials/mortar/mortar', '--help'):6.2f} s")
    for case in sorted(TUTORIALS.glob("*/*.prm")):
        name = case.parent.name
        print(f"{name + '/' + case.name:<40}{seconds(BUILD / 'tutorials' / name / name, case):6.2f} s", flush=True)
    print()
    boxes, levels, order = (f"Wavelet subdomains/{name}" for name in ("Boxes", "Levels", "Order"))
    compare("mortar", "poisson", WAVES_LOAD, WAVES,
            {boxes: "0, 0 : 1, 1", levels: 6, order: 8, "Wavelet subdomains/Repetitions": 9})
    compare("unfitted", "unfitted", f"13*{DISC}", DISC,
            {boxes: "-1.01, -1.01 : 1.01, 1.01", levels: 6, order: 4, "Domain/Level set": "x^2 + y^2 - 1",
             "Problem/Dirichlet values": DISC})
    compare("stokes", "stokes", VORTEX_LOAD, VORTEX, {boxes: "0, 0 : 1, 1", levels: 8, order: 3, "Solver/Tolerance": 1e-9})


if __name__ == "__main__":
    main()

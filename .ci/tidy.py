"""Runs clang-tidy on all C++ code. Usage: tidy.py BUILD_DIRECTORY JOBS [UNIT...]

Nearly all of its time goes to deal.II's headers, so each folder of the library is one
translation unit, as it is for the compiler. The units `tests` and `tutorials` join
those programs. Each gets a namespace there, since their names collide.
"""

import json
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'^#include [<"](.*)[>"]$', re.MULTILINE)


def compiler_flags(build: Path) -> list[str]:
    """Those of the debug library, so that assertions are checked too."""
    commands = json.loads((build / "compile_commands.json").read_text())
    command = next(c["command"] for c in commands if "wavelets_debug" in c["command"])
    words = shlex.split(command)
    flags = ["-std=c++17", '-DSOURCE_DIR=""', '-DMESH_FILE=""']
    for previous, word in zip(words, words[1:]):
        if word.startswith(("-D", "-I", "-isystem")) or previous == "-isystem":
            flags.append(word)
    return flags


def join_sources(files: list[Path]) -> str:
    return "".join(f'#include "{file}"\n' for file in files)


def join_programs(files: list[Path]) -> str:
    # Include guards make the headers vanish from inside the namespaces.
    text = ""
    for file in files:
        for header in INCLUDE.findall(file.read_text()):
            beside = file.parent / header
            text += f'#include "{beside}"\n' if beside.exists() else f"#include <{header}>\n"
    for number, file in enumerate(files):
        text += f'namespace program_{number} {{\n#include "{file}"\n}}\n'
    return text


def main() -> int:
    build, jobs = Path(sys.argv[1]), int(sys.argv[2])
    flags = compiler_flags(build)
    # Highway includes this file into itself.
    kernels = ROOT / "source/base/simd.cc"
    units = {
        "tests": join_programs(sorted(ROOT.glob("tests/*/*.cc"))),
        "tutorials": join_programs(sorted(ROOT.glob("tutorials/*/*.cc"))),
        "kernels": join_sources([kernels]),
        "peer": join_sources([ROOT / "tests/performance/matrix_free_peer.cpp"]),
    }
    for folder in sorted({file.parent for file in ROOT.glob("source/*/*.cc")}):
        units[folder.name] = join_sources(sorted(set(folder.glob("*.cc")) - {kernels}))

    def check(name: str) -> int:
        unit = build / f"tidy_{name}.cc"
        unit.write_text(units[name])
        options = [f"--config-file={ROOT}/.clang-tidy", f"--header-filter=^{re.escape(str(ROOT))}/", "--quiet"]
        return subprocess.run(["clang-tidy", *options, str(unit), "--", *flags], check=False).returncode

    with ThreadPoolExecutor(jobs) as pool:
        return 1 if any(list(pool.map(check, sys.argv[3:] or units))) else 0


if __name__ == "__main__":
    sys.exit(main())

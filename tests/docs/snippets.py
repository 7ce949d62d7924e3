"""Collects the C++ of the manual and the headers into one file that compiles.

Usage: snippets.py SNIPPETS.cc PROGRAM.cc. The second gets the README's program.
"""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("tutorials/*/README.md"))]
HEADERS = sorted(ROOT.glob("include/*/*/*.h"))

snippets = "".join(f'#include "{header}"\n' for header in HEADERS) + '#include "context.h"\n'
programs = []
for path in PAGES + HEADERS:
    text = path.read_text()
    for match in re.finditer(r"(?:```cpp|@code)\n(.*?)(?:```|@endcode)", text, re.DOTALL):
        line = text.count("\n", 0, match.start(1)) + 1
        code = f'#line {line} "{path}"\n' + re.sub(r"^ +\*( |$)", "", match[1], flags=re.MULTILINE)
        if "int main(" in code:
            programs.append(code)
        else:
            subject = path.parent.name if path in HEADERS else path.stem
            snippets += f"namespace about_{subject} {{ int snippet_{len(snippets)}() {{\n{code}\nreturn 0;\n}}}}\n"
[program] = programs
for name, content in zip(sys.argv[1:], (snippets, program), strict=True):
    Path(name).write_text(content)

// node compile.mjs FOLDER: replace every .py file below FOLDER by its bytecode.

import { loadPyodide } from "pyodide";

// Column numbers for tracebacks are a sixth of the bytecode.
const pyodide = await loadPyodide({ env: { PYTHONNODEBUGRANGES: "1" } });
pyodide.mountNodeFS("/stage", process.argv[2]);
pyodide.runPython(`
import pathlib, py_compile, warnings

warnings.simplefilter("ignore", SyntaxWarning)
for path in sorted(pathlib.Path("/stage").rglob("*.py")):
    name = "/lib/" + str(path).partition("/lib/")[2]
    # Docstrings are a third of numpy and scipy, but Pyodide's own modules read theirs.
    level = 0 if "pyodide/" in name else 2
    py_compile.compile(path, f"{path}c", name, True, level, py_compile.PycInvalidationMode.UNCHECKED_HASH)
    path.unlink()
`);

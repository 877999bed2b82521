"""Python and its libraries as a few compressed packs: compiled, trimmed, and split by when they are needed.

"runtime" and "core" start the page. "science", "workbook" and "data" are installed when a job imports them.
static/runtime/python.js reads the format.
"""

import gzip
import io
import json
import re
import shutil
import struct
import zipfile
from pathlib import Path

from builder.downloads import PYODIDE, pure_wheel, wasm_wheels
from builder.environment import CACHE, ROOT, node, once

PACKS = CACHE / "packs"
_STAGE = CACHE / "stage"
_LIBRARY = "lib/python3.14"
_SITE = f"{_LIBRARY}/site-packages"

# Never shipped. If the library imports any of it, the check at the end of the build fails.
_DROPPED = re.compile(
    r"\.dist-info/|/tests/|\.(pyi|pxd|pyx|h|a|c|cpp|f|f90|build|ini|pc|md|txt|npz|npy|pyf|template|cfg|typed)$"
    r"|^scipy/(cluster|datasets|differentiate|fftpack|integrate|interpolate|io|misc|ndimage|odr|signal|stats)/"
    r"|^scipy/.*/(_test_\w+|cython_special|_precompute/.*)\.|^scipy/optimize/cython_optimize/"
    r"|^scipy/_external/(cobyqa|pyprima)/|^scipy/special/_add_newdocs"
    r"|^numpy/(_pyinstaller|random/_examples|_core/include|f2py)/|^numpy/linalg/lapack_lite"
    r"|^(__phello__|wsgiref|xmlrpc|multiprocessing|http|zoneinfo)/"
    r"|^encodings/(?!__init__|aliases|ascii|latin_1|utf_|cp437|cp85[027]|cp866|cp125|iso8859_|unicode_escape|raw_unicode|idna)"
    r"|^(_pydecimal|_pydatetime|_pyio|mailbox|imaplib|smtplib|ftplib|poplib|pickletools|optparse|plistlib|pstats)\.py"
    r"|^(trace|modulefinder|wave|compileall|socketserver|profile|cProfile|tabnanny|pyclbr|zipapp|webbrowser)\.py"
)
# Imported at every start but never used: a Fortran compiler's front end, and help texts.
_EMPTIED = ("numpy/f2py.py", "numpy/_core/_add_newdocs.py", "numpy/_core/_add_newdocs_scalars.py")
# Parts of numpy and of the standard library that only scipy or the tests import.
_LATER = re.compile(
    r"^scipy|^numpy/(fft|polynomial|random|testing)/"
    r"|^(_pyrepl|unittest|tomllib|email)/|^(pydoc|doctest|pdb|bdb|tarfile|configparser)\.py"
)


def pack(files: dict[str, bytes]) -> bytes:
    index = json.dumps([[path, len(content)] for path, content in files.items()]).encode()
    return gzip.compress(struct.pack("<I", len(index)) + index + b"".join(files.values()), mtime=0)


def _stage_archive(archive_path: Path, place: str, part: str) -> None:
    with zipfile.ZipFile(archive_path) as archive:
        for name in archive.namelist():
            if not name.endswith("/") and not _DROPPED.search(name):
                archive.extract(name, _STAGE / "libraries" / ("science" if _LATER.search(name) else part) / place)


def _files(folder: Path) -> dict[str, bytes]:
    return {
        f"/{name}": (folder / name).read_bytes()
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    }


def _compile(folder: Path) -> None:
    """Replace sources by bytecode, using the very Python that will run it."""
    node("compile.mjs", folder)


def _build_libraries(wheels: list[Path], workbook: list[Path]) -> None:
    print("Compiling Python's libraries for the browser (once)")
    shutil.rmtree(_STAGE, ignore_errors=True)
    _stage_archive(PYODIDE / "python_stdlib.zip", _LIBRARY, "core")
    for wheel in wheels + workbook:
        _stage_archive(wheel, _SITE, "workbook" if wheel in workbook else "core")
    for name in _EMPTIED:
        (_STAGE / "libraries" / "core" / _SITE / name).write_bytes(b"")
    _compile(_STAGE / "libraries")

    runtime = {name: (PYODIDE / name).read_bytes() for name in ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")}
    lock = json.loads((PYODIDE / "pyodide-lock.json").read_bytes())
    empty = io.BytesIO()
    zipfile.ZipFile(empty, "w").close()  # Pyodide asks for this archive, but the library is in "core"
    runtime |= {
        "python_stdlib.zip": empty.getvalue(),
        "pyodide-lock.json": json.dumps(lock | {"packages": {}}).encode(),
    }
    PACKS.mkdir(exist_ok=True)
    (PACKS / "runtime").write_bytes(pack(runtime))
    for name in ("science", "workbook"):
        (PACKS / name).write_bytes(pack(_files(_STAGE / "libraries" / name)))


def _has_libraries() -> bool:
    made = [PACKS / "runtime", PACKS / "science", PACKS / "workbook", _STAGE / "libraries" / "core" / _SITE / "numpy"]
    return all(path.exists() for path in made)


def build_packs(distribution: str | None) -> None:
    wheels, workbook = wasm_wheels(distribution), [pure_wheel("openpyxl"), pure_wheel("et_xmlfile")]
    recipe = [Path(__file__), ROOT / "builder" / "node" / "compile.mjs", PYODIDE / "pyodide-lock.json", *workbook]
    once("libraries", recipe, lambda: _build_libraries(wheels, workbook), _has_libraries)
    own = _STAGE / "own"
    shutil.rmtree(own, ignore_errors=True)
    shutil.copytree(ROOT / "geocore", own / _SITE / "geocore", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "app.py", own / _SITE)
    _compile(own)
    files = _files(own)
    data = {path: files.pop(path) for path in list(files) if "/geocore/data/" in path}
    (PACKS / "data").write_bytes(pack(data))
    (PACKS / "core").write_bytes(pack(_files(_STAGE / "libraries" / "core") | files))

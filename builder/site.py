"""dist/: the hosted page, and the same page as one offline file."""

import base64
import gzip
import hashlib
import json
import shutil
from pathlib import Path
from urllib.parse import quote

from builder.environment import CACHE, DIST, NODE_MODULES, ROOT, BuildError, digest, node, prepare
from builder.licences import licence_text
from builder.packs import PACKS, build_packs

MOST_OFFLINE_BYTES = 25_000_000
_WORK = CACHE / "site"
# No source names a host. data: and blob: carry the worker and Plotly; Pyodide and Plotly's WebGL need eval.
_POLICY = (
    "default-src 'none'; script-src {script} blob: data: 'unsafe-eval' 'wasm-unsafe-eval'; worker-src {own} data:; "
    "connect-src {own} blob: data:; img-src blob: data:; style-src {own} 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'"
)


def build_site(distribution: str | None = None) -> None:
    prepare("build")
    build_packs(distribution)
    _WORK.mkdir(exist_ok=True)
    node("inside.mjs", "builder/describe.py", "/project/.cache/site/forms.json")

    licences = licence_text().encode()
    # In the order of need, which is also their order in the offline file.
    assets = {
        **{name: (PACKS / name).read_bytes() for name in ("runtime", "core")},
        "plotly-cartesian": _plotly("cartesian"),
        **{name: (PACKS / name).read_bytes() for name in ("data", "science", "workbook")},
        "plotly-gl3d": _plotly("gl3d"),
        **{f"manual-{path.stem}": _manual(path) for path in sorted((ROOT / "docs" / "manual").glob("*.md"))},
        "licences": gzip.compress(licences, mtime=0),
    }

    shutil.rmtree(DIST, ignore_errors=True)
    (DIST / "assets").mkdir(parents=True)
    listed = {
        name: {"file": _write_asset(name, "bin", content), "size": len(content)} for name, content in assets.items()
    }
    facts = json.loads((_WORK / "forms.json").read_bytes()) | {"assets": listed}
    script = _bundle("main.js", GEOCORE_BUILD=facts | {"worker": _bundle("runtime/worker.js")})
    style = _bundle("styles/page.css")
    _write_hosted(script, style)
    _write_offline(script, style, assets)
    (DIST / "licences.txt").write_bytes(licences)
    print(f"Built dist/. The offline file has {(DIST / 'geocore-offline.html').stat().st_size / 1e6:.1f} MB.")


def _plotly(part: str) -> bytes:
    """One of Plotly's partial builds, which start sooner than the full one. It leaves itself on its script element."""
    source = (NODE_MODULES / f"plotly.js-{part}-dist-min" / f"plotly-{part}.min.js").read_bytes()
    script = b"{const module = { exports: {} };\n%b\n;document.currentScript.plotly = module.exports;}" % source
    return gzip.compress(script, mtime=0)


def _manual(source: Path) -> bytes:
    output = _WORK / f"manual-{source.stem}.html"
    node("manual.mjs", source, output)
    return gzip.compress(output.read_bytes(), mtime=0)


def _bundle(entry: str, **constants: object) -> str:
    """Each constant reaches the script as a string of JSON."""
    settings, output = _WORK / "constants.json", _WORK / Path(entry).name
    settings.write_text(json.dumps({name: json.dumps(value, ensure_ascii=False) for name, value in constants.items()}))
    node("bundle.mjs", ROOT / "static" / entry, settings, output)
    return output.read_text(encoding="utf-8")


def _write_asset(name: str, extension: str, content: bytes) -> str:
    """Its name holds its hash, so that no cache can mix two versions."""
    file = f"assets/{name}-{digest(content)[:12]}.{extension}"
    (DIST / file).write_bytes(content)
    return file


def _integrity(content: bytes) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(content).digest()).decode()


def _page(policy: str, head: str, scripts: str) -> bytes:
    icon = quote((ROOT / "static" / "icon.svg").read_text(encoding="utf-8"))
    page = (ROOT / "index.html").read_text(encoding="utf-8")
    page = page.replace("<!-- build:policy -->", f'<meta http-equiv="Content-Security-Policy" content="{policy}" />')
    page = page.replace("<!-- build:head -->", f'<link rel="icon" href="data:image/svg+xml,{icon}" />{head}')
    return page.replace("<!-- build:scripts -->", scripts).encode()


def _write_hosted(script: str, style: str) -> None:
    head = f'<link rel="stylesheet" href="{_write_asset("page", "css", style.encode())}" />'
    scripts = f'<script src="{_write_asset("main", "js", script.encode())}"></script>'
    (DIST / "index.html").write_bytes(_page(_POLICY.format(script="'self'", own="'self'"), head, scripts))
    write_service_worker(DIST)


def write_service_worker(folder: Path) -> None:
    paths = [folder / "index.html", *sorted((folder / "assets").iterdir())]
    files = {path.relative_to(folder).as_posix(): _integrity(path.read_bytes()) for path in paths}
    facts = json.dumps({"version": digest(json.dumps(files).encode())[:12], "files": files})
    source = (ROOT / "static" / "runtime" / "service-worker.js").read_text(encoding="utf-8")
    (folder / "service-worker.js").write_text(f"const GEOCORE_FILES = {json.dumps(facts)};\n{source}", encoding="utf-8")


def _write_offline(script: str, style: str, assets: dict[str, bytes]) -> None:
    embedded = "".join(
        f'<script type="application/octet-stream" id="asset-{name}">{base64.b64encode(content).decode()}</script>'
        "<i hidden></i>"
        for name, content in assets.items()
    )
    policy = _POLICY.format(script=f"'{_integrity(script.encode())}'", own="")
    page = _page(
        policy, f'<meta name="geocore-offline" /><style>{style}</style>', f"<script>{script}</script>{embedded}"
    )
    if len(page) > MOST_OFFLINE_BYTES:
        raise BuildError(f"The offline file has {len(page)} bytes, more than {MOST_OFFLINE_BYTES}.")
    (DIST / "geocore-offline.html").write_bytes(page)

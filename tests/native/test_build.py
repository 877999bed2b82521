import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from plotly.offline import get_plotlyjs_version

from builder import downloads
from builder.describe import check_imports
from builder.environment import ROOT, BuildError, prepare_python


def test_a_wheel_with_another_hash_is_refused(tmp_path, monkeypatch):
    lock = json.loads((downloads.PYODIDE / "pyodide-lock.json").read_bytes())["packages"]
    for name in ("numpy", "scipy"):
        (tmp_path / lock[name]["file_name"]).write_bytes(b"something else")
    monkeypatch.setattr(downloads, "WHEELS", tmp_path / "cache")
    with pytest.raises(BuildError, match="SHA-256"):
        downloads.wasm_wheels(str(tmp_path))
    assert list((tmp_path / "cache").iterdir()) == []


@pytest.mark.parametrize("line", ["import scipy.trimmed", "from scipy import trimmed"])
def test_an_import_inside_a_function_is_checked_too(tmp_path, line):
    (tmp_path / "app.py").write_text(f"def rarely():\n    {line}\n")
    with pytest.raises((ImportError, AttributeError), match="trimmed"):
        check_imports(tmp_path)


def test_a_half_made_environment_is_made_whole(tmp_path):
    wheel, needs, folder = tmp_path / "tiny-1-py3-none-any.whl", tmp_path / "needs.txt", tmp_path / "environment"
    files = {
        "tiny.py": "",
        "tiny-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: tiny\nVersion: 1\n",
        "tiny-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "tiny-1.dist-info/RECORD": "tiny.py,,\n",
    }
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    needs.write_text(f"--no-index\n--find-links {tmp_path.as_uri()}\ntiny==1\n")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)  # as an interruption leaves it
    prepare_python(folder, [needs])
    (module,) = folder.rglob("tiny.py")
    module.unlink()
    prepare_python(folder, [needs])
    assert module.exists()


def test_the_page_has_the_plotly_that_validates_its_figures():
    packages = json.loads((ROOT / "package.json").read_bytes())["devDependencies"]
    assert {version for name, version in packages.items() if "plotly" in name} == {get_plotlyjs_version()}


def test_the_installed_command_works_outside_the_checkout(tmp_path):
    options = "--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", tmp_path / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", *options, ROOT], check=True)
    program = next(path for path in (tmp_path / "site").glob("*/geocore*") if path.stem == "geocore")
    variables = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    command = [program, "level", "--example", "--json", "--report", "report.html"]
    assert json.loads(subprocess.check_output(command, cwd=tmp_path, env=variables))["summary"]["dof"] == 93
    assert "Plotly.newPlot" in Path(tmp_path / "report.html").read_text(encoding="utf-8")

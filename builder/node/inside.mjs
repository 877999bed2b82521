// node inside.mjs SCRIPT [ARGUMENT…]: run a Python script on the shipped packs, with the checkout at /project.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { install, startOptions, unpack } from "../../static/runtime/python.js";

const part = (name) => unpack(new Blob([readFileSync(`.cache/packs/${name}`)]));
const runtime = await part("runtime");
const folder = resolve(".cache/runtime");
mkdirSync(folder, { recursive: true });
for (const [name, bytes] of runtime) {
  const path = resolve(folder, name); // another process may be reading it
  if (!existsSync(path) || !readFileSync(path).equals(bytes)) writeFileSync(path, bytes);
}

const { loadPyodide } = await import(pathToFileURL(resolve(folder, "pyodide.mjs")));
const pyodide = await loadPyodide({
  ...startOptions(runtime, part("core")),
  indexURL: folder,
  packageCacheDir: folder,
});
for (const name of ["science", "workbook", "data"]) install(pyodide.FS, await part(name));
pyodide.mountNodeFS("/project", process.cwd());
const reference = existsSync(process.env.GEOCORE_REFERENCE_DATA ?? "") && process.env.GEOCORE_REFERENCE_DATA;
if (reference) pyodide.mountNodeFS("/reference", resolve(reference));

try {
  pyodide.runPython(`
import os, runpy, sys

sys.path_importer_cache.clear()
sys.path.remove("")
sys.dont_write_bytecode = True
sys.argv = ${JSON.stringify(process.argv.slice(2))}
os.environ.update(${JSON.stringify(reference ? { GEOCORE_REFERENCE_DATA: "/reference" } : {})})
os.chdir("/project")
runpy.run_path(sys.argv[0], run_name="__main__")
`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}

// Runs Python off the page's thread. It has no network: the page hands it every byte.

import { install, startOptions, unpack } from "./python.js";

/** @type {Map<string, (pack: Blob) => void>} */
const awaited = new Map();
const installed = new Set();

/**
 * @param {string} name
 * @returns {Promise<Map<string, Uint8Array>>}
 */
function part(name) {
  postMessage({ need: name });
  return new Promise((resolve) => awaited.set(name, resolve)).then(unpack);
}

/**
 * From a file: URL, a worker can import modules only as data: URLs.
 * @param {Uint8Array} source
 */
const importSource = (source) =>
  import(new FileReaderSync().readAsDataURL(new Blob([source], { type: "text/javascript" })));

async function start() {
  const [runtimePart, core] = [part("runtime"), part("core")];
  const runtime = await runtimePart;
  self.fetch = async (url) => {
    const bytes = runtime.get(String(url).split("/").pop());
    return new Response(bytes, { status: bytes ? 200 : 404, headers: { "content-type": "application/wasm" } });
  };
  const [loader, module] = await Promise.all(
    ["pyodide.mjs", "pyodide.asm.mjs"].map((name) => importSource(runtime.get(name))),
  );
  const pyodide = await loader.loadPyodide({
    ...startOptions(runtime, core),
    indexURL: "file:///runtime/",
    createPyodideModule: module.default,
  });
  postMessage({ started: 0.8 });
  // Imports and jobs make many objects and few cycles, so the collector need not run at its usual pace.
  pyodide.pyimport("gc").set_threshold(500_000);
  const handle = pyodide.pyimport("app").handle;
  postMessage({ started: 1 });
  return { pyodide, handle };
}

/** @param {{id: number, request: object, data?: ArrayBuffer}} message */
async function answer({ id, request, data }) {
  const { pyodide, handle } = await python;
  const progress = (stage) => postMessage({ id, stage });
  for (;;) {
    // Pyodide copies bytes at once, but a string character by character and with much garbage.
    const reply = handle(new TextEncoder().encode(JSON.stringify(request)), data, progress);
    if (typeof reply !== "string") {
      const value = reply.toJs();
      reply.destroy();
      return postMessage({ id, value }, [value.buffer]);
    }
    const { missing, ...outcome } = JSON.parse(reply);
    if (!missing) return postMessage({ id, ...outcome });
    // The larger libraries and the published data are installed only when a job first imports them.
    const name = { openpyxl: "workbook", "geocore.data": "data" }[missing] ?? "science";
    if (installed.has(name)) throw new Error(`No module named ${missing}`);
    progress("libraries");
    install(pyodide.FS, await part(name));
    installed.add(name);
    pyodide.pyimport("sys").path_importer_cache.clear();
  }
}

const python = start();
let queue = python.catch((error) => postMessage({ failed: String(error) }));

onmessage = ({ data }) => {
  if (data.part) awaited.get(data.part)(new Blob([data.bytes]));
  else
    queue = queue
      .then(() => answer(data))
      .catch((error) => postMessage({ id: data.id, fault: String(error), fatal: error.type === undefined }));
};

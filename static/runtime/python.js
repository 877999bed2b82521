// Starting Pyodide from the program's own packs. The worker uses it, and so do the build and the tests under Node.

/**
 * A pack is gzip of: the index's length in four bytes, the index as JSON pairs of path and size, the files.
 * @param {Blob} pack
 * @returns {Promise<Map<string, Uint8Array>>}
 */
export async function unpack(pack) {
  const buffer = await new Response(pack.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const files = new Map();
  let offset = 4 + length;
  for (const [path, size] of JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)))) {
    files.set(path, new Uint8Array(buffer, offset, size));
    offset += size;
  }
  return files;
}

/**
 * @param {any} fs Emscripten's file system.
 * @param {Map<string, Uint8Array>} files
 */
export function install(fs, files) {
  const folders = new Set();
  for (const [path, bytes] of files) {
    const folder = path.slice(0, path.lastIndexOf("/"));
    if (!folders.has(folder)) fs.mkdirTree(folder);
    folders.add(folder);
    fs.writeFile(path, bytes, { canOwn: true });
  }
}

/**
 * @param {Map<string, Uint8Array>} runtime
 * @param {Promise<Map<string, Uint8Array>>} core
 * @returns {Record<string, any>} The options of `loadPyodide` that are the same everywhere.
 */
export function startOptions(runtime, core) {
  return {
    lockFileContents: new TextDecoder().decode(runtime.get("pyodide-lock.json")),
    fsInit: async (fs) => install(fs, await core),
    env: { PYTHONHASHSEED: "0" },
  };
}

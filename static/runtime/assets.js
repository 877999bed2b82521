// The compressed parts of the program: fetched beside the hosted page, embedded in the offline file.

import { build } from "../common/build.js";
import { byId } from "../common/dom.js";

export const embedded = Boolean(document.querySelector("meta[name=geocore-offline]"));
/** @type {Map<string, Promise<Blob>>} */
const loaded = new Map();

/**
 * @param {string} name
 * @param {(bytes: number) => void} [onBytes] Told of each piece as it arrives.
 * @returns {Promise<Blob>}
 */
export function asset(name, onBytes = () => {}) {
  if (!loaded.has(name)) {
    const loading = embedded ? fromDocument(name, onBytes) : fromServer(name, onBytes);
    loaded.set(name, loading);
    loading.catch(() => loaded.delete(name));
  }
  return loaded.get(name);
}

/**
 * @param {string} name
 * @param {string} type
 * @returns {Promise<Blob>}
 */
export async function unpackedAsset(name, type) {
  const stream = (await asset(name)).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "content-type": type } }).blob();
}

/** @type {typeof asset} */
async function fromServer(name, onBytes) {
  const response = await fetch(build.assets[name].file);
  if (!response.ok) throw new Error(`${response.status} ${build.assets[name].file}`);
  const counter = new TransformStream({
    transform(chunk, output) {
      onBytes(chunk.length);
      output.enqueue(chunk);
    },
  });
  return new Response(response.body.pipeThrough(counter)).blob();
}

/** @type {typeof asset} */
async function fromDocument(name, onBytes) {
  // An element is whole once the parser has reached its next sibling; the rest of the file need not be.
  while (!byId(`asset-${name}`)?.nextSibling) {
    if (document.readyState !== "loading") throw new Error(name);
    await new Promise((resolve) => setTimeout(resolve, 4));
  }
  const element = byId(`asset-${name}`);
  const bytes = Uint8Array.fromBase64?.(element.text) ?? Uint8Array.from(atob(element.text), (c) => c.charCodeAt(0));
  element.remove();
  onBytes(bytes.length);
  return new Blob([bytes]);
}

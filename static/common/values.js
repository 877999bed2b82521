// Comparing plain data.

/**
 * @param {any} a
 * @param {any} b
 * @returns {boolean} Deep equality.
 */
export function same(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  return Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => same(a[key], b[key]));
}

/** @type {WeakMap<object, string>} */
const digests = new WeakMap();

/**
 * @param {any} value Never changed in place.
 * @returns {string} A short text that changes with it, whatever the order of its keys.
 */
export function digest(value) {
  if (!value || typeof value !== "object") return hash(String(value));
  if (!digests.has(value)) {
    const entries = Object.keys(value).map((key) => `${key}:${digest(value[key])}`);
    digests.set(value, hash(entries.sort().join()));
  }
  return digests.get(value);
}

/** @param {string} text Two multiplicative hashes of 32 bits. */
function hash(text) {
  let [first, second] = [0x811c9dc5, text.length];
  for (let index = 0; index < text.length; index++) {
    first = Math.imul(first ^ text.charCodeAt(index), 0x01000193);
    second = Math.imul(second ^ (second >>> 15) ^ text.charCodeAt(index), 0x5bd1e995);
  }
  return (first >>> 0).toString(36) + (second >>> 0).toString(36);
}

/** @returns {string} Unlike any made before, here or in another tab. */
export const token = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 10)}`;

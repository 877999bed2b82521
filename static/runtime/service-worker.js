// Keeps one whole version of the hosted page for offline use. The build fills in GEOCORE_FILES.

/** @type {{version: string, files: Record<string, string>}} Each file with its integrity hash. */
const { version, files } = JSON.parse(GEOCORE_FILES);
const { scope } = self.registration;
// The worker of release 1 deletes every other cache of its own prefix, also one that is being filled.
const [prefix, firstPrefix] = [`geocore-copy ${scope} `, `geocore ${scope} `];
const own = prefix + version;
const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);

/** @returns {Promise<string[]>} */
async function missingFiles() {
  const paths = Object.keys(files);
  const found = await Promise.all(paths.map((path) => caches.match(path, { cacheName: own })));
  return paths.filter((_, index) => !found[index]);
}

/** @param {string} path Its hash makes this fail if the server is halfway between two versions. */
async function store(path) {
  const response = await fetch(path, { integrity: files[path], cache: path === "index.html" ? "reload" : "default" });
  if (!response.ok) throw new Error(`${response.status} ${path}`);
  // Made anew, since a browser refuses a page whose stored response was redirected.
  const headers = { "content-type": response.headers.get("content-type") ?? "application/octet-stream" };
  const whole = new Response(await response.blob(), { headers });
  await (await caches.open(own)).put(path, whole);
}

/** Fetch what the copy lacks, and fail unless it is then complete. */
async function complete() {
  await Promise.all((await missingFiles()).map(store));
  if ((await missingFiles()).length) throw new Error("The stored copy is incomplete");
}

/** @param {string[]} names Of caches; those of other sites are left alone. */
function dropCopies(names) {
  const ours = names.filter((name) => name.startsWith(prefix) || name.startsWith(firstPrefix));
  return Promise.all(ours.map((name) => caches.delete(name)));
}

/** Another tab may still load parts of the version before, and a newer one may be arriving. */
async function dropOldVersions() {
  const [names, pages] = await Promise.all([caches.keys(), self.clients.matchAll()]);
  const { installing, waiting } = self.registration;
  if (pages.length > 1 || installing || waiting) return;
  await dropCopies(names.filter((name) => name !== own));
}

/**
 * A port of this machine is used for one site after another. Once it serves something else, the copy gives way.
 * @param {Request} request
 */
async function page(request) {
  const served =
    isLocal && (await fetch(scope, { cache: "no-store", signal: AbortSignal.timeout(3000) }).catch(() => null));
  if (served && !(await served.text()).includes("<title>Geocore</title>")) {
    await self.registration.unregister();
    await dropCopies(await caches.keys());
    return fetch(request);
  }
  return (await caches.match("index.html", { cacheName: own })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(complete().then(() => self.skipWaiting())));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

// A page asks whether the copy is complete, and names the parts that it may still need.
self.addEventListener("message", (event) => {
  const answer = async () => {
    const isComplete = await complete().then(
      () => true,
      () => false,
    );
    if (isComplete && event.data.assets.every((path) => path in files)) await dropOldVersions();
    event.ports[0].postMessage(isComplete);
  };
  event.waitUntil(answer());
});

self.addEventListener("fetch", (event) => {
  const url = new URL(event.request.url);
  const path = (url.origin + url.pathname).slice(scope.length) || "index.html";
  if (path === "index.html") event.respondWith(page(event.request));
  else if (path.startsWith("assets/"))
    event.respondWith(caches.match(path).then((found) => found ?? fetch(event.request)));
});

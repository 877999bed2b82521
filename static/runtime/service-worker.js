// Keeps one whole version of the hosted page for offline use. The build fills in GEOCORE_FILES.

/** @type {{version: string, files: Record<string, string>}} Each file with its integrity hash. */
const { version, files } = JSON.parse(GEOCORE_FILES);
const prefix = `geocore ${self.registration.scope} `;
const own = prefix + version;

self.addEventListener("install", (event) => {
  // The hashes make the installation fail as a whole if the server is halfway between two versions.
  const requests = Object.entries(files).map(
    ([file, integrity]) => new Request(file, { integrity, cache: file === "index.html" ? "reload" : "default" }),
  );
  event.waitUntil(
    caches
      .open(own)
      .then((cache) => cache.addAll(requests))
      .then(() => self.skipWaiting()),
  );
});

async function dropOldVersions() {
  const others = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== own);
  for (const name of others) await caches.delete(name);
}

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const url = new URL(event.request.url);
  const path = (url.origin + url.pathname).slice(self.registration.scope.length) || "index.html";
  if (path === "index.html") {
    // A page of the version before may still be loading its parts, so that version goes only now.
    event.waitUntil(dropOldVersions());
    event.respondWith(caches.match(path, { cacheName: own }).then((found) => found ?? fetch(event.request)));
  } else if (path.startsWith("assets/")) {
    event.respondWith(caches.match(path).then((found) => found ?? fetch(event.request)));
  }
});

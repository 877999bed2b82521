// The hosted page's offline copy, and word of a new version.

import { build } from "../common/build.js";
import { byId } from "../common/dom.js";
import { notify } from "../common/notices.js";
import { t } from "../common/preferences.js";

const { serviceWorker } = navigator;

// The browser looks for a new version by itself, and may have it before Python has started.
const replaced = new Promise((resolve) => {
  let known = Boolean(serviceWorker?.controller);
  serviceWorker?.addEventListener("controllerchange", () => {
    if (known) resolve();
    known = true;
  });
});

/** Say "Works offline" only while the worker in charge has just found its copy complete. */
function checkCopy() {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data }) => (byId("offline-ready").hidden = !data);
  serviceWorker.controller?.postMessage({ assets: Object.values(build.assets).map(({ file }) => file) }, [port2]);
}

export async function keepOfflineCopy() {
  if (!serviceWorker) return;
  replaced.then(() =>
    notify(t("page.new_version"), { kind: "update", action: [t("page.reload"), () => location.reload()] }),
  );
  serviceWorker.addEventListener("controllerchange", checkCopy);
  for (const change of ["online", "offline", "focus"]) addEventListener(change, checkCopy);
  checkCopy();
  // Where the browser refuses, the page works on and does not claim to be ready for offline use.
  const registration = await serviceWorker.register("service-worker.js").catch(() => null);
  registration?.update().catch(() => {});
}

// The hosted page's offline copy, and word of a new version.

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

export async function keepOfflineCopy() {
  if (!serviceWorker) return;
  replaced.then(() =>
    notify(t("page.new_version"), { kind: "update", action: [t("page.reload"), () => location.reload()] }),
  );
  // Where the browser refuses, the page works on and does not claim to be ready for offline use.
  const registration = await serviceWorker.register("service-worker.js").catch(() => null);
  if (!registration) return;
  await serviceWorker.ready;
  byId("offline-ready").hidden = false;
  registration.update().catch(() => {});
}

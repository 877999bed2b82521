// Runs in the page before its own script, and times it from the inside.

{
  const until = async (condition) => {
    while (!condition()) await new Promise((resolve) => setTimeout(resolve, 2));
  };
  const idle = () => until(() => /ready|error/.test(document.documentElement.dataset.state));
  const panel = () => document.querySelector(".tool:not([hidden])");
  let longest = 0;
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) longest = Math.max(longest, duration);
  }).observe({ type: "longtask" });

  /**
   * Paste texts by the ids of their boxes, press Compute, and wait for tables and charts.
   * @param {Record<string, string>} texts
   * @returns {Promise<{seconds: number, blocked: number}>} With the longest time that the page did not respond.
   */
  window.compute = async (texts) => {
    const start = performance.now();
    longest = 0;
    for (const [id, text] of Object.entries(texts)) {
      const [box, clipboardData] = [document.getElementById(id), new DataTransfer()];
      clipboardData.setData("text", text);
      box.select();
      if (box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }))) {
        box.value = text;
        box.dispatchEvent(new Event("input"));
      }
    }
    panel().querySelector(".primary").click();
    await idle();
    const refusal = panel().querySelector(".refusal:not([hidden])");
    if (refusal) throw new Error(refusal.textContent);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return { seconds: (performance.now() - start) / 1000, blocked: longest / 1000 };
  };

  /** @param {string} key */
  window.loadExample = (key) => {
    panel().querySelector(".actions select").value = key;
    panel().querySelector(".actions button").click();
    return window.compute({});
  };

  /** @returns {Promise<number[]>} Seconds from navigation to a usable form, and to the first example's result. */
  window.firstResult = async () => {
    await until(panel);
    const form = performance.now() / 1000;
    panel().querySelector(".actions button").click();
    await window.compute({});
    return [form, performance.now() / 1000];
  };
}

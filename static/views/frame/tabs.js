// The tools' tabs.

import { shownTool } from "../../common/address.js";
import { build } from "../../common/build.js";
import { button, byId, el, fill } from "../../common/dom.js";
import { t } from "../../common/preferences.js";
import { project } from "../../work/workspace.js";

const names = build.tools.map(({ name }) => name);

/** @param {() => void} onChange */
export function buildTabs(onChange) {
  const go = (name) => {
    location.hash = name;
    onChange();
    byId(`tab-${name}`).focus();
  };
  const tab = (name, index) => {
    const onkeydown = ({ key }) => {
      const next = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[key];
      if (next !== undefined) go(names.at(next % names.length));
    };
    return button([t(`tool.${name}`), el("small")], () => go(name), { id: `tab-${name}`, role: "tab", onkeydown });
  };
  fill(byId("tabs"), names.map(tab));
}

export function showTabs() {
  const current = shownTool();
  for (const name of names) {
    const tab = byId(`tab-${name}`);
    Object.assign(tab, { ariaSelected: String(name === current), tabIndex: name === current ? 0 : -1 });
    const count = project.jobs.filter(({ tool }) => tool === name).length;
    Object.assign(tab.lastChild, { textContent: count || "", title: t("page.jobs") });
  }
  document.title = [project.name, t(`tool.${current}`), "Geocore"].filter(Boolean).join(" · ");
}

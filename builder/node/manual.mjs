// node manual.mjs MANUAL.md OUTPUT: its HTML, with the pictures inside. A section is marked with its picture's tool.

import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { marked } from "marked";

const [source, output] = process.argv.slice(2);

/** @param {{href: string, text: string}} picture Its text is the caption, which stands in for it too. */
function image({ href, text }) {
  const content = readFileSync(join(dirname(source), href)).toString("base64");
  return `<img alt="" src="data:image/webp;base64,${content}"><small>${marked.parseInline(text)}</small>`;
}

/** @param {string} text */
function section(text) {
  const tool = text.match(/\((\w+)-\w+\.webp\)/)?.[1] ?? "";
  return `<section data-tool="${tool}">${marked.parse(text)}</section>`;
}

marked.use({ renderer: { image } });
const withoutTitle = readFileSync(source, "utf8").replace(/^# .*/, "");
writeFileSync(
  output,
  withoutTitle
    .split(/^(?=## )/m)
    .map(section)
    .join(""),
);

// node bundle.mjs ENTRY CONSTANTS.json OUTPUT: one minified script or style sheet.

import { readFileSync } from "node:fs";
import { build } from "esbuild";

const [entry, constants, outfile] = process.argv.slice(2);
const pairs = Object.entries(JSON.parse(readFileSync(constants, "utf8")));
await build({
  entryPoints: [entry],
  outfile,
  bundle: true,
  minify: true,
  charset: "utf8",
  // "<" is escaped so that no text can end the offline file's script element.
  define: Object.fromEntries(pairs.map(([name, json]) => [name, JSON.stringify(json.replaceAll("<", "\\u003c"))])),
});

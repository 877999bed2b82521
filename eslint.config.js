import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", ".cache/", "build/", ".venv/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "prefer-const": ["error", { destructuring: "all" }],
      // Users' text must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  {
    files: ["static/**", "geocore/**"],
    languageOptions: { globals: { ...globals.browser, GEOCORE_BUILD: "readonly" } },
  },
  { files: ["static/runtime/worker.js"], languageOptions: { globals: globals.worker } },
  { files: ["static/runtime/service-worker.js"], languageOptions: { globals: { GEOCORE_FILES: "readonly" } } },
  { files: ["builder/node/**"], languageOptions: { globals: globals.node } },
  { files: ["builder/bench/**"], languageOptions: { globals: globals.browser } },
];

// The address names the tool: #transform, #level, #network, #deform, #geoid, #epoch, #convert.

import { build } from "./build.js";

/** @returns {string} */
export const shownTool = () => (build.tools.find(({ name }) => name === location.hash.slice(1)) ?? build.tools[0]).name;

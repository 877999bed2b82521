// What the build knows and the page needs before Python runs. The bundler fills in GEOCORE_BUILD.

/**
 * @typedef {{text: string, columns: string[] | null, answers?: Record<string, string>, name?: string}} InputState
 * @typedef {{inputs: Record<string, InputState>, options: Record<string, any>}} ToolState
 * @typedef {Record<string, string[]>} When
 * @typedef {{key: string, kind: string, topic: string, choices: string[], leading: boolean, advanced: boolean, group: string, when: When, file: string}} OptionForm
 * @typedef {{key: string, folded: boolean, when: When, names: string[], binary: boolean, several: boolean, series: boolean, after: string}} InputForm
 * @typedef {{name: string, inputs: InputForm[], options: OptionForm[], blank: ToolState, examples: {key: string, state: ToolState}[]}} ToolForm
 */

/**
 * @type {{
 *   tools: ToolForm[], parameters: Record<string, Record<string, string>>,
 *   texts: Record<string, Record<string, string>>, sheet: string[], envelope: Record<string, any>,
 *   mostBytes: number, assets: Record<string, {file: string, size: number}>, worker: string
 * }}
 */
export const build = JSON.parse(GEOCORE_BUILD);

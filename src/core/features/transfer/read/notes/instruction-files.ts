/** The files in which people instruct coding agents. Paths have forward slashes. */

const BY_NAME =
  /(?:^|\/)(?:(?:CLAUDE|AGENTS?|GEMINI|QWEN)(?:\.local|\.override)?\.md|copilot-instructions\.md|\.(?:cursor|windsurf|cline)rules)$|\.mdc$/;
const RULES_FOLDER = String.raw`\.(?:cursor|claude|windsurf|roo|continue)/rules|\.github/instructions|\.clinerules`;
const IN_RULES_FOLDER = new RegExp(String.raw`(?:^|/)(?:${RULES_FOLDER})/.*\.md$`);
const MAY_HOLD = new RegExp(
  String.raw`(?:^|/)(?:\.(?:cursor|claude|windsurf|roo|continue|github)$|(?:${RULES_FOLDER})(?:/|$))`,
);

export const isInstructionFile = (path: string): boolean => BY_NAME.test(path) || IN_RULES_FOLDER.test(path);

/** Of a hidden folder. */
export const mayHoldInstructions = (folder: string): boolean => MAY_HOLD.test(folder);

/** Such a file is one person's, and is kept out of the repository. */
export const isLocalInstructionFile = (path: string): boolean => /\.(?:local|override)\.md$/.test(path);

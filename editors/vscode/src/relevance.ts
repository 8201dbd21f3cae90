// Which files and folders are worth a server. This is a quick, generous guess: the server has the last word.

import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { readdir } from "node:fs/promises";
import * as path from "node:path";

/** A dependency is any other file of a hub that can change the verdict on a submission. */
export type Relevance = "submission" | "dependency" | "unrelated";

const TABLE = /\.(csv|parquet|pqt|arrow|gz|zip)$/i;
const METADATA = /\.ya?ml$|metadata.*\.txt$/i;
const CONFIG = /[/\\]((hub-config|round_metadata)[/\\].+|project-config\.json|(hublint|pyproject)\.toml)$/;
const SUBMISSION_FOLDER = /[/\\](model-output|model-metadata|data-processed|data-forecasts)[/\\]/;
const DATE_AND_MODEL = /\d{4}-\d\d-\d\d[-_ ]*\w+-\w+/;
const MOST_LEVELS = 3;
const MOST_FOLDERS = 2000;
export const START_LENGTH = 1 << 14;

export function isTable(file: string): boolean {
  return TABLE.test(file);
}

/** `start` gives the beginning of the text, and is called only if the path does not settle it. */
export function relevanceOf(file: string, start: () => string = () => readStart(file)): Relevance {
  const isConfig = CONFIG.test(file);
  if (!isConfig && !isTable(file) && !METADATA.test(path.basename(file))) return "unrelated";
  const inHub = isInHub(path.dirname(file));
  if (!isConfig && looksLikeSubmission(file, inHub, start)) return "submission";
  return inHub ? "dependency" : "unrelated";
}

/** Whether a folder is in a hub, or has one a few levels below it. */
export async function touchesHub(folder: string): Promise<boolean> {
  if (isInHub(folder)) return true;
  const queue = [{ folder, level: 0 }];
  for (const parent of queue) {
    if (parent.level === MOST_LEVELS) break;
    for (const entry of await readdir(parent.folder, { withFileTypes: true }).catch(() => [])) {
      if (!entry.isDirectory() || entry.name.startsWith(".") || entry.name === "node_modules") continue;
      const child = { folder: path.join(parent.folder, entry.name), level: parent.level + 1 };
      if (isHub(child.folder)) return true;
      if (queue.push(child) > MOST_FOLDERS) return false;
    }
  }
  return false;
}

function looksLikeSubmission(file: string, inHub: boolean, start: () => string): boolean {
  if (SUBMISSION_FOLDER.test(file)) return true;
  if (!isTable(file)) return /^\W{0,3}(team|model)_abbr\W?:/m.test(start());
  const isNamed = DATE_AND_MODEL.test(path.basename(file));
  if (inHub) return isNamed;
  if (!/\.csv$/i.test(file)) return isNamed && !/\.tar\.gz$/i.test(file);
  // Many files have a date and two words for a name, and few of those have a forecast's columns.
  const header = start()
    .replaceAll("\0", "")
    .trimStart()
    .split(/[\r\n]/, 1)[0];
  return (isNamed ? /target|quantile|output_type|horizon/i : /output_type_id/i).test(header);
}

export function isInHub(folder: string): boolean {
  const parent = path.dirname(folder);
  return isHub(folder) || (parent !== folder && isInHub(parent));
}

function isHub(folder: string): boolean {
  const says = (name: string, words: RegExp) =>
    existsSync(path.join(folder, name)) && words.test(readStart(path.join(folder, name), 1 << 20));
  return (
    ["hub-config", "hublint.toml", "code/validation/round_metadata"].some((name) =>
      existsSync(path.join(folder, name)),
    ) ||
    says("project-config.json", /forecast_folder_name|target_groups/) ||
    says("pyproject.toml", /^\s*\[+\s*tool\.hublint\b/m)
  );
}

function readStart(file: string, length = START_LENGTH): string {
  let handle: number | undefined;
  try {
    handle = openSync(file, "r");
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString("utf8", 0, readSync(handle, bytes));
  } catch {
    return "";
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

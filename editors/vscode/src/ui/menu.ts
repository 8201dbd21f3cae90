// What a click on the status item offers.

import * as vscode from "vscode";
import type { State } from "../server/supervisor";
import { type Action, perform, SHOW_LOG } from "./notify";
import { explain, troubleWith } from "./trouble";

const ACTIONS: Action[] = [
  { title: "Show Problems", command: "workbench.actions.view.problems" },
  { title: "Fix All", command: "hublint.fixAll" },
  { title: "Open Report", command: "hublint.openReport" },
  { title: "Open Settings", command: "workbench.action.openSettings", arguments: ["@ext:hublint.hublint"] },
  SHOW_LOG,
  { title: "Restart Server", command: "hublint.restart" },
];

export async function showMenu(state: State): Promise<void> {
  const trouble = troubleWith(state);
  if (trouble) return explain(trouble);
  const items = ACTIONS.map((action) => ({ ...action, label: action.title }));
  await perform(await vscode.window.showQuickPick(items, { placeHolder: "hublint" }));
}

// What to tell the user, and what to offer, when no suitable server runs.

import type { State } from "../server/supervisor";
import { configuredProgram } from "../settings";
import { type Action, notify, SHOW_LOG } from "./notify";

export interface Trouble {
  /** For the status item. */
  summary: string;
  message: string;
  actions: Action[];
}

const INSTALL: Action = { title: "Install", command: "hublint.install" };
const SET_PATH: Action = { title: "Set Path", command: "workbench.action.openSettings", arguments: ["hublint.path"] };
const RESTART: Action = { title: "Restart", command: "hublint.restart" };
const TRUST: Action = { title: "Manage Workspace Trust", command: "workbench.trust.manage" };
const OFFER = "The extension can install its own copy, which downloads hublint's dependencies.";

export function troubleWith(state: State): Trouble | undefined {
  // A path in the settings is always obeyed, so installing another copy would not help.
  const configured = configuredProgram();
  const [remedy, advice] = configured ? [SET_PATH, "Change or clear the setting hublint.path."] : [INSTALL, OFFER];
  switch (state.kind) {
    case "untrusted":
      return {
        summary: "not checked: the workspace is not trusted",
        message: "hublint checks nothing until you trust this workspace, because it runs git in it.",
        actions: [TRUST],
      };
    case "missing":
      return {
        summary: `not checked: ${configured ? "hublint.path is not a program" : "the program is not installed"}`,
        message: `Forecasts are not checked, because ${configured ? `"${configured}" is not a program` : "hublint is not installed"}. ${advice}`,
        actions: configured ? [SET_PATH, RESTART] : [INSTALL, SET_PATH, SHOW_LOG],
      };
    case "notInstalled":
      return {
        summary: "not checked: the installation failed",
        message: `hublint was not installed: ${state.reason}.`,
        actions: [{ ...INSTALL, title: "Try Again" }, RESTART, SHOW_LOG],
      };
    case "notStarted":
      return {
        summary: "not checked: the program did not start",
        message: `Forecasts are not checked, because ${state.program} did not start: ${state.reason}. ${advice}`,
        actions: [remedy, RESTART, SHOW_LOG],
      };
    case "crashed":
      return {
        summary: "not checked: the server keeps stopping",
        message: `Forecasts are not checked, because hublint keeps stopping: ${state.reason}.`,
        actions: [RESTART, SHOW_LOG],
      };
    case "tooOld":
      return {
        summary: "no verdict: the program is too old",
        message: `${state.connection.program} is too old to give a verdict, Fix All or the report. ${advice}`,
        actions: [remedy, SHOW_LOG],
      };
    default:
      return undefined;
  }
}

export function explain(trouble: Trouble): void {
  void notify("warn", trouble.message, ...trouble.actions);
}

// The verdict on the active file, or why there is none. It is never hidden for a file that looks like a submission.

import { dirname } from "node:path";
import * as vscode from "vscode";
import { messageOf } from "../errors";
import { activeTab, fileIn, isOnlyOnDisk, onDidChangeOpenFiles, relevanceOfOpen } from "../openFiles";
import { isInHub } from "../relevance";
import type { Supervisor } from "../server/supervisor";
import { plainText } from "./plainText";
import { troubleWith } from "./trouble";

interface Status {
  state: keyof typeof LOOKS | "unrelated";
  text: string;
  details: string[];
}

const LOOKS = {
  passes: { icon: "check", background: undefined },
  warnings: { icon: "warning", background: undefined },
  errors: { icon: "error", background: "statusBarItem.errorBackground" },
  unchecked: { icon: "circle-slash", background: "statusBarItem.warningBackground" },
  waiting: { icon: "sync~spin", background: undefined },
};
const HIDDEN: Status = { state: "unrelated", text: "", details: [] };
const NO_HUB: Status = {
  state: "unchecked",
  text: "not checked: this file is in no hub",
  details: ["Move it into your clone of the hub, or run `hublint check --hub URL` on it."],
};
const PATIENCE = 1000;
const MINUTE = 60_000;

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left, 0);
  private readonly listeners: vscode.Disposable[];
  private readonly clock = setInterval(() => this.refresh(), MINUTE);
  private latestQuestion = 0;
  private shownFile: string | undefined;

  constructor(private readonly supervisor: Supervisor) {
    this.item.name = "hublint";
    this.item.command = "hublint.showMenu";
    this.listeners = [
      supervisor.onDidChange(() => this.refresh()),
      onDidChangeOpenFiles(() => this.refresh()),
      vscode.languages.onDidChangeDiagnostics(
        ({ uris }) => uris.some((uri) => String(uri) === this.shownFile) && this.refresh(false),
      ),
    ];
  }

  dispose(): void {
    clearInterval(this.clock);
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private async refresh(filesMayBeNew = true): Promise<void> {
    const question = ++this.latestQuestion;
    const tab = activeTab();
    const show = (status: Status) => question === this.latestQuestion && this.show(status);
    // One file's verdict must not stand under another, nor an old one under a server that hangs.
    if (fileIn(tab)?.toString() !== this.shownFile) this.item.hide();
    this.shownFile = fileIn(tab)?.toString();
    const slow = setTimeout(show, PATIENCE, { state: "waiting", text: "checking", details: [] });
    const status = await this.statusOf(tab, filesMayBeNew);
    clearTimeout(slow);
    show(status);
  }

  private async statusOf(tab: vscode.Tab | undefined, filesMayBeNew: boolean): Promise<Status> {
    const uri = fileIn(tab);
    const relevance = uri && relevanceOfOpen(uri);
    if (!uri || relevance === "unrelated") return HIDDEN;
    const { state } = this.supervisor;
    if (state.kind !== "running") {
      if (relevance !== "submission") return HIDDEN;
      const trouble = troubleWith(state);
      if (trouble) return { state: "unchecked", text: trouble.summary, details: [trouble.message] };
      return { state: "waiting", text: state.kind === "installing" ? "installing" : "starting", details: [] };
    }
    try {
      if (filesMayBeNew) await state.connection.shareOpenFiles();
      const status = await state.connection.execute<Status>("fileStatus", String(uri));
      if (status.state === "unrelated")
        return relevance === "submission" && !isInHub(dirname(uri.fsPath)) ? NO_HUB : status;
      if (!tab?.isDirty || !isOnlyOnDisk(uri)) return status;
      const why = "VS Code does not pass this file's text to extensions, as for any file over 50 MiB.";
      return { state: "unchecked", text: "not checked until you save", details: [why, status.text] };
    } catch (error) {
      return { state: "unchecked", text: "no verdict: the server failed to answer", details: [messageOf(error)] };
    }
  }

  private show({ state, text, details }: Status): void {
    const hasVerdict = state === "passes" || state === "warnings" || state === "errors";
    void vscode.commands.executeCommand("setContext", "hublint.hasVerdict", hasVerdict);
    if (state === "unrelated") return this.item.hide();
    const { icon, background } = LOOKS[state] ?? LOOKS.unchecked;
    this.item.text = `$(${icon}) hublint: ${plainText(text)}`;
    this.item.tooltip = plainText(details.join("\n") || text);
    this.item.backgroundColor = background && new vscode.ThemeColor(background);
    this.item.show();
  }
}

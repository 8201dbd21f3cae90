// The commands that act on one file. Each says what came of it.

import * as vscode from "vscode";
import { messageOf } from "../errors";
import { activeTab, fileIn, nameOf } from "../openFiles";
import type { Connection } from "../server/connection";
import type { Supervisor } from "../server/supervisor";
import { notify, offerLog } from "./notify";
import { plainText } from "./plainText";
import { showReport } from "./reportPanel";
import { explain, troubleWith } from "./trouble";

interface Counts {
  checked: number;
  errors: number;
  warnings: number;
}

export class FileCommands {
  constructor(private readonly supervisor: Supervisor) {}

  async fixAll(clicked?: vscode.Uri): Promise<void> {
    const outcome = await this.ask<{ message: string }>("applySafeFixes", "fixing", clicked);
    if (outcome) void notify("info", outcome.answer.message);
  }

  async openReport(clicked?: vscode.Uri): Promise<void> {
    const outcome = await this.ask<{ path: string }>("writeReport", "drawing", clicked);
    if (outcome) await showReport(outcome.file, outcome.answer.path);
  }

  async checkFile(clicked?: vscode.Uri): Promise<void> {
    const chosen = clicked ?? fileIn(activeTab()) ?? (await vscode.window.showOpenDialog({ openLabel: "Check" }))?.[0];
    const outcome = chosen && (await this.ask<Counts>("checkSavedFile", "checking", chosen));
    if (!outcome) return;
    const { checked, errors, warnings } = outcome.answer;
    if (errors || warnings) await vscode.commands.executeCommand("workbench.actions.view.problems");
    const verdict =
      errors || warnings ? `errors: ${errors}, warnings: ${warnings}` : checked ? "no problems" : "not a submission";
    void notify("info", `${nameOf(outcome.file)}: ${verdict}`);
  }

  /** Gives nothing if the user has been told why not. */
  private async ask<Answer>(command: string, doing: string, clicked?: vscode.Uri) {
    const file = clicked instanceof vscode.Uri ? clicked : fileIn(activeTab());
    if (!file) return void notify("info", "hublint: open a forecast first.");
    const connection = await this.connectionFor(command);
    if (!connection) return undefined;
    const progress = {
      location: vscode.ProgressLocation.Window,
      title: plainText(`hublint: ${doing} ${nameOf(file)}`),
    };
    try {
      await connection.shareOpenFiles();
      return {
        file,
        answer: await vscode.window.withProgress(progress, () => connection.execute<Answer>(command, String(file))),
      };
    } catch (error) {
      return void offerLog(messageOf(error));
    }
  }

  private async connectionFor(command: string): Promise<Connection | undefined> {
    await this.supervisor.want();
    const { connection, state } = this.supervisor;
    if (connection?.offers(command)) return connection;
    const trouble = troubleWith(state);
    return void (trouble ? explain(trouble) : notify("info", "hublint is starting. Try again in a moment."));
  }
}

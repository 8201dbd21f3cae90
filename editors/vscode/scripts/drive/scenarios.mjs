// Each export is one thing that a user does, with what they must then see.

import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { dirname } from "node:path";
import { freePort, onPath } from "./stage.mjs";

const FAULTY_ERRORS = 17;
const REJECTED = "would be rejected";
const INSTALL_TIME = 600_000;

export async function loneFile(stage, window) {
  const text = stage.example("formats/flusight/2025-11-22-acme-arima.csv").replace(",quantile,", ",quantle,");
  await window.open({ file: stage.write("downloads/2025-11-22-acme-arima.csv", text) });
  await window.showsUnderline();
  await window.showsStatus(/2025-11-22.*would be rejected/);
  await window.screenshot("lone-file");
  await window.openFile(stage.write("downloads/draft.csv", text));
  await window.showsStatus("not checked: its name and place");
  await window.openFile(stage.write("downloads/acme-arima.yml", stage.example("hub/model-metadata/acme-arima.yml")));
  await window.showsStatus("not checked: this file is in no hub");
}

export async function modelFolder(stage, window) {
  await window.open({ folder: dirname(stage.faulty), file: stage.faulty });
  await window.showsUnderline();
  await window.showsStatus(new RegExp(`${stage.round} closes in .*${REJECTED}`));
  await window.page.hover('[id="hublint.hublint.status"]');
  await window.page.locator(".monaco-hover", { hasText: stage.round.slice(0, 4) }).waitFor();
  await window.screenshot("status-item");
  await window.goTo("2:41");
  await window.quickFix('Change to "01"', "quick-fix");
  await window.showsErrors(FAULTY_ERRORS - 1);
  await window.command("hublint: Fix All");
  await window.showsErrors(2);
  await window.showsMessage("Applied the safe fixes");
  await window.screenshot("fix-all");
  await window.command("hublint: Fix All");
  await window.showsMessage("Nothing in this file has a safe fix");
}

export async function fixOnSaveInOddlyNamedHub(stage, window) {
  const admin = `${stage.hub}/hub-config/admin.json`;
  stage.write(admin, JSON.stringify({ ...JSON.parse(stage.read(admin)), name: "$(check) hub" }));
  stage.configure({ "editor.codeActionsOnSave": { "source.fixAll.hublint": "explicit" } });
  await window.open({ folder: stage.hub, file: stage.faulty });
  await window.showsStatus(/\$.?\(check\) hub/);
  await window.goTo("2:1");
  await window.page.keyboard.press("Control+s");
  await window.until(() => stage.read(stage.faulty).includes(",01,"), "the fixes on disk");
  await window.showsErrors(2);
}

export async function report(stage, window) {
  await window.open({ folder: stage.hub, file: stage.faulty });
  await window.showsStatus(REJECTED);
  await window.page.locator('.editor-actions [aria-label*="Open Report"]').click();
  await window.showsInWebview(".js-plotly-plot .scatterlayer path");
  await window.showsInWebview("#findings >> text=location-spelling");
  await window.command("View: Toggle Primary Side Bar Visibility");
  await window.goTo("16:41");
  await window.page.mouse.move(0, 400);
  await window.quickFix("Fix all 15 like it", "report");
  await window.page.locator(".tab", { hasText: "Outdated report" }).waitFor();
  await window.showsErrors(2);
  await window.command("hublint: Open Report");
  await window.showsInWebview("#verdict >> text=2 errors");
}

export async function ruleLinkAndSwitch(stage, window) {
  await window.open({ folder: stage.hub, file: stage.faulty });
  await window.showsUnderline();
  await window.goTo("2:41");
  await window.command("Show or Focus Hover");
  await window.page.locator(".monaco-hover a", { hasText: "location-spelling" }).click();
  await window.showsInWebview("h1 >> text=location-spelling");
  await window.screenshot("rule-page");
  await window.page.keyboard.press("Control+Shift+M");
  await window.page.locator(".markers-panel a", { hasText: "location-spelling" }).first().waitFor();
  await window.openFile(stage.faulty);
  await window.goTo("25:58");
  await window.quickFix("Explain quantile-order");
  await window.showsInWebview("h1 >> text=quantile-order");
  await window.screenshot("rule-explained");
  await window.goTo("2:41");
  await window.quickFix("hublint.toml");
  await window.until(
    () => stage.read(`${stage.hub}/hublint.toml`).includes("location-spelling"),
    "the rule in hublint.toml",
  );
  await window.page
    .locator(".markers-panel a", { hasText: "location-spelling" })
    .first()
    .waitFor({ state: "detached" });
  await window.screenshot("rule-switched-off");
}

export async function settingsAndLog(stage, window) {
  await window.open({ file: stage.faulty });
  await window.showsErrors(FAULTY_ERRORS);
  await window.page.locator(".tab.active").dblclick();
  await window.changeSettings({ "hublint.ignore": ["quantile-order"], "hublint.logLevel": "debug" });
  await window.showsErrors(FAULTY_ERRORS - 1);
  await window.changeSettings({ "hublint.ignore": [], "hublint.select": ["quantile-order"] });
  await window.showsErrors(1);
  await window.openFile(stage.faulty);
  await window.clickStatus();
  await window.page.locator(".quick-input-list .monaco-list-row", { hasText: "Show Log" }).click();
  await window.page.locator(".output-view .view-line", { hasText: "birch-seir" }).first().waitFor();
  await window.screenshot("log");
  assert.equal(stage.serverIds().length, 1);
}

export async function unrelatedFiles(stage, window) {
  const sales = stage.write("shop/2025-11-22-sales-report.csv", "shop,total\nunrelated-words,1\n");
  await window.open({ folder: dirname(sales), file: sales });
  await window.until(
    () => stage.find("data/logs", /remoteexthost\.log$/).some((log) => stage.read(log).includes("hublint.hublint")),
    "activation",
  );
  await window.openFile(stage.write("shop/compose.yaml", "services: unrelated-words\n"));
  await window.page.waitForTimeout(3000);
  assert.deepEqual(stage.serverIds(), []);
  await window.openFile(stage.clean);
  await window.showsStatus(stage.round);
  await window.openFile(sales);
  await window.hidesStatus();
  await window.goTo("3:1");
  await window.page.keyboard.insertText("unrelated-words,2");
  await window.page.keyboard.press("Control+s");
  await window.page.waitForTimeout(2000);
  assert.match(stage.read("heard"), /acme-arima/);
  assert.doesNotMatch(stage.read("heard"), /unrelated-words|"textDocument":\{"uri":"[^"]*(sales-report|compose)/);
  await window.page.keyboard.press("Control+a");
  await window.page.keyboard.insertText(stage.example("formats/flusight/2025-11-22-acme-arima.csv").slice(0, 300));
  await window.page.keyboard.press("Control+s");
  await window.showsStatus(REJECTED);
}

export async function newWorkBelowSeveralRoots(stage, window) {
  const faulty = stage.read(stage.faulty);
  stage.commitHub();
  stage.write("notes/todo.md", "");
  await window.open({
    workspace: stage.write("both.code-workspace", '{"folders": [{"path": "notes"}, {"path": "work"}]}'),
  });
  await window.until(() => stage.read("heard").includes("initialized"), "the server");
  stage.write(stage.clean, faulty);
  await window.page.waitForSelector('[id="status.problems"][aria-label^="Errors"]');
  await window.page.keyboard.press("Control+Shift+M");
  await window.page.locator(".markers-panel .monaco-list-row", { hasText: "acme-arima.csv" }).first().waitFor();
  await window.screenshot("new-work");
}

export async function unsavedConfig(stage, window) {
  const settings = stage.write(`${stage.hub}/hublint.toml`, "");
  await window.open({ file: stage.faulty });
  await window.showsErrors(FAULTY_ERRORS);
  await window.page.locator(".tab.active").dblclick();
  await window.openFile(settings);
  await window.hidesStatus();
  await window.goTo("1:1");
  await window.page.keyboard.insertText('ignore = ["quantile-order"]');
  await window.showsErrors(FAULTY_ERRORS - 1);
}

export async function filesOnlyOnDisk(stage, window) {
  const text = stage.read(stage.clean);
  stage.write(stage.clean, text + text.slice(text.indexOf("\n") + 1).repeat(Math.ceil((53 << 20) / text.length)));
  const parquet = stage.write(stage.faulty.replace(".csv", ".parquet"), "PAR1\0\0\0 and no more");
  await window.open({ folder: stage.hub, file: parquet });
  await window.showsStatus(REJECTED);
  await window.command("hublint: Check File");
  await window.showsMessage("birch-seir.parquet: errors:");
  await window.openFile(stage.clean);
  await window.page.getByRole("button", { name: "Open Anyway" }).click();
  await window.page.locator(".view-line", { hasText: "reference_date" }).waitFor();
  await window.showsStatus(REJECTED);
  await window.screenshot("over-50-mib");
  await window.goTo("2:1");
  await window.page.keyboard.insertText("1");
  await window.showsStatus("not checked until you save");
}

export async function missingProgram(stage, window) {
  stage.removeProgram();
  await window.open({ file: stage.faulty });
  await window.showsStatus("the program is not installed");
  await window.screenshot("missing-program");
  await window.press("Install", "hublint is not installed");
  await window.showsStatus("installing");
  await window.screenshot("installing");
  await window.showsStatus(REJECTED, INSTALL_TIME);
  await window.showsUnderline();
  await window.command("hublint: Open Report");
  await window.showsInWebview(".js-plotly-plot");
  await window.screenshot("installed");

  // An update of the extension brings another wheel; a zip file may end in any bytes.
  appendFileSync(stage.find("extensions", /\.whl$/)[0], "\0");
  await window.open({ file: stage.faulty });
  await window.showsMessage("Updating hublint");
  await window.showsStatus(REJECTED, INSTALL_TIME);
  const programs = stage.extensionLog().match(/Running .*env-\w+/g);
  assert.equal(new Set(programs).size, 2);
}

export async function failedInstallation(stage, window) {
  stage.removeProgram();
  const closed = `http://127.0.0.1:${await freePort()}/`;
  const noIndex = { PIP_CONFIG_FILE: "/dev/null", PIP_FIND_LINKS: "", PIP_INDEX_URL: closed, UV_DEFAULT_INDEX: closed };
  Object.assign(stage.environment, noIndex);
  await window.open({ file: stage.faulty });
  await window.press("Install", "hublint is not installed");
  await window.showsStatus("the installation failed", INSTALL_TIME);
  await window.screenshot("failed-installation");
  await window.press("Show Log", "the package index could not be reached");
  await window.page.locator(".output-view .view-line").first().waitFor();
  assert.deepEqual(stage.find("data/User/globalStorage", /env-\w+$/), []);
}

export async function failedStartAndCrashes(stage, window) {
  stage.provideProgram("echo \"ModuleNotFoundError: No module named 'pyarrow'\" >&2; exit 1");
  await window.open({ file: stage.faulty });
  await window.showsStatus("did not start");
  await window.screenshot("failed-start");
  assert.equal(await window.page.locator(".notification-toast", { hasText: "hublint" }).count(), 1);
  stage.provideProgram();
  await window.press("Restart", "No module named 'pyarrow'");
  for (let crash = 0; crash < 3; crash++) {
    await window.until(() => stage.serverIds().length === crash + 2, "a new server");
    await window.showsStatus(REJECTED);
    process.kill(stage.serverIds().at(-1), "SIGKILL");
  }
  await window.showsStatus("keeps stopping");
  await window.screenshot("crashed");
  await window.press("Restart", "keeps stopping");
  await window.showsErrors(FAULTY_ERRORS);
}

/** Set OLD_HUBLINT to the program of version 0.1. Otherwise today's stands in, with one command's name changed. */
export async function oldProgram(stage, window) {
  const old = process.env.OLD_HUBLINT;
  stage.provideProgram(
    old
      ? `exec '${old}' "$@"`
      : `'${onPath("hublint")}' "$@" | perl -e '$|=1; s/fileStatus/fileStatuz/g, print while sysread STDIN, $_, 65536'`,
  );
  await window.open({ file: stage.faulty });
  await window.showsStatus("too old");
  await window.showsUnderline();
  await window.screenshot("old-program");
  await window.press("Install", "too old");
  await window.showsStatus(REJECTED, INSTALL_TIME);
  await window.showsErrors(FAULTY_ERRORS);
}

export async function untrustedWorkspace(stage, window) {
  stage.configure({ "security.workspace.trust.startupPrompt": "never" });
  await window.open({ folder: stage.hub, file: stage.faulty, asksForTrust: true });
  await window.showsStatus("not trusted");
  await window.clickStatus();
  await window.screenshot("untrusted");
  assert.deepEqual(stage.serverIds(), []);
  await window.press("Manage Workspace Trust", "until you trust");
  await window.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await window.page.waitForSelector('[id="status.problems"][aria-label^="Errors"]');
}

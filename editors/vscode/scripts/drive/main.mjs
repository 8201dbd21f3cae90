// Runs each scenario in a VS Code of its own. try-in-vscode.sh calls this.

import { chromium } from "playwright-core";
import * as scenarios from "./scenarios.mjs";
import { onPath, Stage } from "./stage.mjs";
import { Window } from "./window.mjs";

const [screenshots, ...chosen] = process.argv.slice(2);
const offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
const args = [...offline, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
const browser = await chromium.launch({ executablePath: onPath("chromium"), args });

for (const name of chosen.length ? chosen : Object.keys(scenarios)) {
  const stage = new Stage();
  const page = await browser.newPage({ viewport: { width: 1400, height: 820 } });
  const window = new Window(page, stage, screenshots);
  const began = Date.now();
  try {
    await scenarios[name](stage, window);
    console.log(`passed  ${name} (${Math.round((Date.now() - began) / 1000)} s)`);
  } catch (error) {
    process.exitCode = 1;
    console.log(`FAILED  ${name}\n${error.stack}\n${stage.extensionLog().slice(-3000)}`);
    await window.screenshot(`failed-${name}`);
  } finally {
    await page.close();
    await stage.clear();
  }
}
await browser.close();

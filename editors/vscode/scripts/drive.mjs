// Uses the extension as a person would. try-in-vscode.sh starts VS Code and calls this.

import { chromium } from "playwright-core";

const [host, folder, executablePath, screenshot] = process.argv.slice(2);
const file = `vscode-remote://${host}${folder}/model-output/birch-seir/2025-11-22-birch-seir.csv`;
const offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
const browser = await chromium.launch({ executablePath, args: [...offline, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"] });
const page = await browser.newPage({ viewport: { width: 1240, height: 720 } });
page.setDefaultTimeout(90_000);

async function open(attempts) {
  try {
    await page.goto(`http://${host}/?folder=${folder}&payload=${encodeURIComponent(JSON.stringify([["openFile", file]]))}`);
  } catch (error) {
    if (!attempts) throw error;
    await page.waitForTimeout(1000);
    await open(attempts - 1);
  }
}

async function expectErrors(count, what) {
  await page.waitForSelector(`[id="status.problems"][aria-label^="Errors: ${count}"]`);
  console.log(`${what}: ${count} errors`);
}

async function goTo(place) {
  await page.click(".view-lines");
  await page.keyboard.press("Control+g");
  await page.keyboard.type(place);
  await page.keyboard.press("Enter");
  await page.waitForTimeout(1000);
}

async function quickFix(title, before = async () => {}) {
  await page.keyboard.press("Control+.");
  const choice = page.locator(".action-widget .monaco-list-row", { hasText: title });
  await choice.waitFor();
  await before();
  while (!(await choice.getAttribute("class")).includes("focused")) await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
}

try {
  await open(30);
  await page.waitForSelector(".squiggly-error");
  await expectErrors(17, "opened");
  await page.keyboard.press("Control+Shift+M");
  await goTo("2:41");
  await quickFix('Change to "01"', () => page.waitForTimeout(500).then(() => page.screenshot({ path: screenshot })));
  await expectErrors(16, "fixed one cell");
  await goTo("3:41");
  await quickFix("Fix all 14 like it");
  await expectErrors(2, "fixed all like it");
  await page.waitForSelector(".squiggly-error", { state: "detached" });
  console.log("the squiggles in view are gone");

  await page.locator(".explorer-item", { hasText: "2025-11-15-birch-seir.parquet" }).click();
  await page.keyboard.press("F1");
  await page.keyboard.type("hublint: Check File");
  await page.locator(".quick-input-list .monaco-list-row", { hasText: "hublint: Check File" }).first().click();
  await page.getByText("2025-11-15-birch-seir.parquet: errors:").first().waitFor();
  console.log("Check File gave a verdict on the parquet file");
} catch (error) {
  await page.screenshot({ path: screenshot });
  throw error;
} finally {
  await browser.close();
}

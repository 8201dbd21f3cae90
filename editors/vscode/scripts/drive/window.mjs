// What a person does and sees in a VS Code window.

const STATUS = '[id="hublint.hublint.status"]';

export class Window {
  constructor(page, stage, screenshots) {
    Object.assign(this, { page, stage, screenshots });
    page.setDefaultTimeout(60_000);
  }

  /** With no folder and no workspace, the window is empty but for the file. */
  async open({ folder, workspace, file, asksForTrust }) {
    this.host ??= await this.stage.serve({ asksForTrust });
    const query = new URLSearchParams(folder ? { folder } : workspace ? { workspace } : { ew: "true" });
    if (file) query.set("payload", JSON.stringify([["openFile", `vscode-remote://${this.host}${file}`]]));
    await this.page.goto(`http://${this.host}/?${query}`);
    await this.page.waitForSelector(file ? ".tab.active" : '[id="status.problems"]');
  }

  async openFile(file) {
    await this.#pick("Control+p", file, file.split("/").pop());
    await this.page.locator(".tab.active", { hasText: file.split("/").pop() }).waitFor();
  }

  command(title) {
    return this.#pick("F1", title, title);
  }

  async changeSettings(settings) {
    await this.command("Preferences: Open User Settings (JSON)");
    await this.page.locator(".view-line", { hasText: '":' }).first().click();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.press("Delete");
    await this.page.keyboard.insertText(JSON.stringify({ ...this.stage.settings, ...settings }));
    await this.page.keyboard.press("Control+s");
  }

  async goTo(place) {
    await this.page.locator(".editor-instance .view-lines").first().click();
    await this.page.keyboard.press("Control+g");
    await this.page.keyboard.type(place);
    await this.page.keyboard.press("Enter");
    await this.page.waitForTimeout(1000);
  }

  async quickFix(title, screenshot) {
    await this.page.keyboard.press("Control+.");
    const choice = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    await choice.waitFor();
    while (!(await choice.getAttribute("class")).includes("focused")) await this.page.keyboard.press("ArrowDown");
    if (screenshot) await this.screenshot(screenshot);
    await this.page.keyboard.press("Enter");
  }

  async press(button, message) {
    await (await this.showsMessage(message)).getByRole("button", { name: button, exact: true }).click();
  }

  clickStatus() {
    return this.page.click(STATUS);
  }

  async showsStatus(text, timeout) {
    await this.page.locator(STATUS, { hasText: text }).waitFor({ timeout });
    console.log(`        ${(await this.page.locator(STATUS).innerText()).trim()}`);
  }

  hidesStatus() {
    return this.page.locator(STATUS).waitFor({ state: "hidden" });
  }

  showsErrors(count) {
    const label = count
      ? `[aria-label^="Errors: ${count},"], [aria-label="Errors: ${count}"]`
      : ':not([aria-label^="Errors"])';
    return this.page.waitForSelector(`[id="status.problems"]:is(${label})`);
  }

  showsUnderline() {
    return this.page.waitForSelector(".squiggly-error");
  }

  async showsMessage(text, timeout) {
    const toast = this.page.locator(".notification-toast", { hasText: text });
    await toast.waitFor({ timeout });
    return toast;
  }

  /** A webview is a frame within a frame. */
  async showsInWebview(selector) {
    const matches = () =>
      Promise.all(
        this.page
          .frames()
          .slice(1)
          .map((frame) =>
            frame
              .locator(selector)
              .count()
              .catch(() => 0),
          ),
      );
    await this.until(async () => (await matches()).some(Boolean), `a webview with ${selector}`);
  }

  async until(condition, what) {
    for (let attempt = 0; attempt < 240; attempt++) {
      if (await condition()) return;
      await this.page.waitForTimeout(250);
    }
    throw new Error(`waited in vain for ${what}`);
  }

  async screenshot(name) {
    await this.page.waitForTimeout(700);
    await this.page.screenshot({ path: `${this.screenshots}/${name}.png` });
  }

  async #pick(key, typed, shown) {
    await this.page.keyboard.press(key);
    await this.page.waitForSelector(".quick-input-widget input");
    await this.page.keyboard.insertText(typed);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: shown }).first().click();
  }
}

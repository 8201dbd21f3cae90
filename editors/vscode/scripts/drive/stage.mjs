// A scratch folder with a hub in it, and a code-server that knows nothing else.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const EXTENSION = path.resolve(import.meta.dirname, "../..");
const EXAMPLES = path.resolve(EXTENSION, "../../examples");
const FOLDERS = process.env.PATH.split(path.delimiter);
const DAY = 24 * 60 * 60 * 1000;

export function onPath(name) {
  const found = FOLDERS.map((folder) => path.join(folder, name)).find(fs.existsSync);
  if (!found) throw new Error(`${name} is not on PATH`);
  return found;
}

/** Moves the example's dates by whole weeks, so that its round is a coming one. */
function inOurTime(text) {
  const weeks = Math.ceil((Date.now() + 5 * DAY - Date.parse("2025-11-22")) / (7 * DAY));
  return text.replace(/\b202\d-\d\d-\d\d/g, (day) =>
    new Date(Date.parse(day) + weeks * 7 * DAY).toISOString().slice(0, 10),
  );
}

export class Stage {
  top = fs.mkdtempSync(path.join(tmpdir(), "hublint-"));
  round = inOurTime("2025-11-22");
  hub = this.path("work/flu-hub");
  clean = `${this.hub}/model-output/acme-arima/${this.round}-acme-arima.csv`;
  faulty = `${this.hub}/model-output/birch-seir/${this.round}-birch-seir.csv`;
  environment = {
    PATH: [this.path("bin"), ...FOLDERS.filter((folder) => !fs.existsSync(`${folder}/hublint`))].join(path.delimiter),
  };
  settings = JSON.parse(fs.readFileSync(`${import.meta.dirname}/settings.json`, "utf8"));
  #server;

  constructor() {
    for (const name of fs.readdirSync(`${EXAMPLES}/hub`, { recursive: true })) {
      if (fs.statSync(`${EXAMPLES}/hub/${name}`).isDirectory()) continue;
      this.write(
        `${this.hub}/${inOurTime(name)}`,
        inOurTime(this.example(`hub/${name}`)).replace('"start": -6', '"start": -13'),
      );
    }
    this.provideProgram();
  }

  path(name) {
    return path.resolve(this.top, name);
  }

  example(name) {
    return fs.readFileSync(`${EXAMPLES}/${name}`, "utf8");
  }

  read(name) {
    return fs.existsSync(this.path(name)) ? fs.readFileSync(this.path(name), "utf8") : "";
  }

  write(name, text, mode) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), text, { mode });
    return this.path(name);
  }

  commitHub() {
    const git = (...args) =>
      execFileSync("git", ["-c", "user.name=Hub", "-c", "user.email=hub@example.org", ...args], { cwd: this.hub });
    git("init", "--quiet", "--initial-branch=main");
    git("add", ".");
    git("commit", "--quiet", "--no-verify", "--message=Start the hub");
  }

  /** By default the real program, behind a script that notes each start in `starts` and all it is sent in `heard`. */
  provideProgram(script = `exec '${onPath("hublint")}' "$@" < <(tee -a '${this.path("heard")}')`) {
    this.write("bin/hublint", `#!/bin/bash\necho $$ >>'${this.path("starts")}'\n${script}\n`, 0o755);
  }

  removeProgram() {
    fs.rmSync(this.path("bin/hublint"));
  }

  serverIds() {
    return this.read("starts").split("\n").filter(Boolean).map(Number);
  }

  configure(settings) {
    this.write("data/User/settings.json", JSON.stringify(Object.assign(this.settings, settings)));
  }

  find(folder, pattern) {
    const names = fs.existsSync(this.path(folder)) ? fs.readdirSync(this.path(folder), { recursive: true }) : [];
    return names.filter((name) => pattern.test(name)).map((name) => this.path(`${folder}/${name}`));
  }

  extensionLog() {
    return this.find("data/logs", /hublint\.log$/)
      .map((file) => this.read(file))
      .join("");
  }

  /** Gives the host and port. */
  async serve({ asksForTrust }) {
    this.configure({});
    const common = [
      "--config",
      this.write("config.yaml", "auth: none"),
      "--user-data-dir",
      this.path("data"),
      "--extensions-dir",
      this.path("extensions"),
    ];
    const folders = { XDG_DATA_HOME: this.path("xdg"), XDG_CACHE_HOME: this.path("cache") };
    // Without VSCODE_CLI, a login shell would be asked for PATH.
    const env = { ...process.env, ...folders, EXTENSIONS_GALLERY: "{}", VSCODE_CLI: "1", ...this.environment };
    execFileSync(onPath("code-server"), [...common, "--install-extension", `${EXTENSION}/hublint.vsix`], {
      env,
      stdio: "pipe",
    });
    const host = `127.0.0.1:${await freePort()}`;
    const off = ["telemetry", "update-check", "proxy", ...(asksForTrust ? [] : ["workspace-trust"])].map(
      (what) => `--disable-${what}`,
    );
    this.#server = spawn(onPath("code-server"), [...common, "--bind-addr", host, ...off], {
      env,
      detached: true,
      stdio: "ignore",
    });
    for (let attempt = 0; attempt < 120; attempt++) {
      if (await fetch(`http://${host}/healthz`).catch(() => false)) return host;
      await sleep(500);
    }
    throw new Error("code-server did not start");
  }

  async clear() {
    if (this.#server?.exitCode === null) {
      process.kill(-this.#server.pid, "SIGKILL");
      await once(this.#server, "exit");
    }
    fs.rmSync(this.top, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  server.close();
  return port;
}

// Builds hublint's wheel into dist/wheel, for the extension to carry.

import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

const project = fileURLToPath(new URL("../../..", import.meta.url));
const output = fileURLToPath(new URL("../dist/wheel", import.meta.url));
const pip = [
  "-m",
  "pip",
  "wheel",
  "--quiet",
  "--disable-pip-version-check",
  "--no-deps",
  "--wheel-dir",
  output,
  project,
];
const builders = [
  ["python3", ...pip],
  ["python", ...pip],
  ["py", "-3", ...pip],
  ["uv", "build", "--quiet", "--wheel", "--out-dir", output, project],
];

rmSync(output, { recursive: true, force: true });
if (!builders.some(([program, ...args]) => spawnSync(program, args, { stdio: "inherit" }).status === 0)) {
  console.error("The wheel was not built. That needs uv, or Python 3.10 or later with pip.");
  process.exit(1);
}

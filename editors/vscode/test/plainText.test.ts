import assert from "node:assert/strict";
import { test } from "node:test";
import { plainText } from "../src/ui/plainText";

test("a hub's name makes no icon and no link, and still reads the same", () => {
  const name = "$(check) [Flu](command:workbench.action.quit) (2025)";
  assert.doesNotMatch(plainText(name), /\$\(|\]\(/);
  assert.equal(plainText(name).replaceAll("\u200b", ""), name);
});

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { type Relevance, relevanceOf, touchesHub } from "../src/relevance";

const HEADER = "reference_date,target,horizon,location,output_type,output_type_id,value\n";
const FILES: [string, string, Relevance][] = [
  ["work/hubs/flu/hub-config/tasks.json", "{}", "dependency"],
  ["work/hubs/flu/target-data/truth.csv", "date,value\n", "dependency"],
  ["work/hubs/flu/model-output/acme-arima/draft.CSV", "", "submission"],
  ["work/hubs/flu/model-metadata/acme-arima.yml", "", "submission"],
  ["work/hubs/flu/2025-11-22-acme-arima.csv", "", "submission"],
  ["work/hubs/flu/package.json", "{}", "unrelated"],
  ["lone/2025-11-22-acme-arima.csv", HEADER, "submission"],
  ["lone/2025-11-22-acme-wide.csv", HEADER.replace(/./g, "$&\0"), "submission"],
  ["lone/2025-11-22-acme-arima.gz.parquet", "PAR1", "submission"],
  ["lone/draft.csv", HEADER, "submission"],
  ["lone/acme-arima.yml", "team_name: Acme\nteam_abbr: acme\n", "submission"],
  ["lone/2025-11-22-sales-report.csv", "shop,total\n", "unrelated"],
  ["lone/2025-11-22-site-backup.tar.gz", "", "unrelated"],
  ["lone/compose.yaml", "services: {}\n", "unrelated"],
  ["lone/pyproject.toml", '[project]\ndependencies = ["hublint"]\n', "unrelated"],
  ["lone/project-config.json", '{"theme": "dark"}', "unrelated"],
  ["team/pyproject.toml", '[tool.hublint]\nprofile = "flusight"\n', "dependency"],
  ["older/project-config.json", '{"target_groups": []}', "dependency"],
];

const top = mkdtempSync(path.join(tmpdir(), "hublint-"));
after(() => rmSync(top, { recursive: true }));
for (const [name, text] of FILES) {
  mkdirSync(path.dirname(path.join(top, name)), { recursive: true });
  writeFileSync(path.join(top, name), text);
}

for (const [name, , expected] of FILES) {
  test(`${name}: ${expected}`, () => assert.equal(relevanceOf(path.join(top, name)), expected));
}

test("a hub is found from within and from up to three levels above", async () => {
  const folders = ["work/hubs/flu/model-output/acme-arima", "work/hubs/flu", "work", "lone"];
  assert.deepEqual(await Promise.all(folders.map((name) => touchesHub(path.join(top, name)))), [
    true,
    true,
    true,
    false,
  ]);
});

// Strudel's side of benchmarks/query.py: node query.mjs FOLDER CYCLES WINDOWS..., with Strudel installed in FOLDER.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, cycles, ...windowCounts] = process.argv.slice(2);
const load = (name) => import(pathToFileURL(join(folder, "node_modules/@strudel", name, "dist/index.mjs")));
const print = console.log;
console.log = console.warn = () => {};
const core = await load("core");
Object.assign(globalThis, core, { mini: (await load("mini")).mini });

function measure(code, windows) {
  const before = process.cpuUsage();
  const pattern = (0, eval)(code);
  let events = 0;
  for (let i = 0; i < cycles * windows; i++) {
    for (const hap of pattern.queryArc(core.Fraction(i).div(windows), core.Fraction(i + 1).div(windows))) {
      if (hap.hasOnset() && hap.value) events++;
    }
  }
  const { user, system } = process.cpuUsage(before);
  return [events, (user + system) / 1e6];
}

for (const { name, strudel } of JSON.parse(readFileSync(new URL("workloads.json", import.meta.url)))) {
  measure(strudel, 1); // Lets the compiler warm up.
  for (const windows of windowCounts) print(name, windows, ...measure(strudel, Number(windows)));
}

// Runs a user's script in a thermostat. After `npm install koyuki`: node host.mjs [SCRIPT]

import { readFileSync } from "node:fs";
import { build, Fault, load } from "koyuki";

const fileName = process.argv[2] ?? "thermostat.yuki.js";
let isHeating = false;

// All that the script can reach.
const host = {
  setHeater(on) {
    isHeating = Boolean(on);
  },
};

const result = build(readFileSync(fileName), {
  fileName,
  host,
  required: ["onReading"],
  memorySize: 32,
});
if (!result.ok) {
  console.error(result.rendered);
  process.exit(1);
}

const machine = load(result.cart, { host, maxSteps: 1000, log: console.log });
for (const degrees of [20, 23, 21, 18]) {
  try {
    machine.call("onReading", degrees);
    console.log(`${degrees} °C: heater ${isHeating ? "on" : "off"}`);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    console.error(`${degrees} °C: ${error.message}`);
  }
}
console.log(`switched ${machine.variables().switches ?? 0} times`);

// The cases of tests/data/typed.json, which tests/io/test_numbers.py runs too.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as numbers from "../../assets/network/model/numbers.js";

const CASES = JSON.parse(readFileSync(new URL("../data/typed.json", import.meta.url), "utf8"));

function assertReads(read, cases) {
  for (const [text, value] of cases) {
    if (value === null) assert.throws(() => read("a", text, -1e50), numbers.Mistake, text);
    else assert.equal(read("a", text, -1e50), value, text);
  }
}

function speak(language) {
  Object.defineProperty(globalThis, "navigator", { value: { language }, configurable: true });
}

test("numbers, and yes and no, are read as in Python", () => {
  assertReads(numbers.readNumber, CASES.numbers);
  assertReads(numbers.readFlag, CASES.flags);
});

test("a lone comma marks thousands, unless the user or the paste has decimal commas", () => {
  speak("en-GB");
  assertReads(numbers.readNumber, CASES.ambiguous);
  numbers.checkCommas(["1,800", "0.5", "1,234,567", "Mill, old"]);
  assert.throws(() => numbers.checkCommas(["1,800", "0,5"]), /could be 1800 or 1.800/);
  speak("de");
  for (const [text] of CASES.ambiguous) {
    assert.throws(() => numbers.readNumber("a", text), /could be/);
  }
});

test("numbers print as in Python", () => {
  for (const [value, digits, text] of CASES.amounts) {
    assert.equal(numbers.amount(value, digits), text);
  }
  for (const [value, text] of CASES.counts) assert.equal(numbers.counted(value, "trip"), text);
});

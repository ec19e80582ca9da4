import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate, includesFor } from "./support";

const LARGEST = 10n ** 18n - 1n;
const cents = fc.oneof(fc.bigInt(-500n, 5000n), fc.bigInt(-LARGEST / 1000n, LARGEST / 1000n));
const abs = (n) => (n < 0n ? -n : n);
const amountOf = (n) => `${n < 0n ? "-" : ""}${abs(n) / 100n}.${String(abs(n) % 100n).padStart(2, "0")}`;
const decimal = (column) => `CAST(${column} AS DECIMAL(18, 2))`;

/** What includes/money.js promises, on any engine. */
export function moneySuite(engineName, engine) {
  const { money } = includesFor(engineName);

  /** The shares of each [amount, weights]. Rows go in backwards, so that only `order` can put them right. */
  async function shares(groups) {
    const rows = groups.flatMap(([amount, weights], id) =>
      weights.map((weight, seq) => [id, seq, amount, weight]),
    );
    const share = money.share({
      amount: decimal("amount"),
      weight: decimal("weight"),
      within: "id",
      order: ["seq"],
    });
    const results = await evaluate(engine(), share, ["id", "seq", "amount", "weight"], rows.reverse());
    return groups.map(([, weights]) => weights.map(() => results.pop()));
  }

  describe("money", () => {
    test("a share is the floor of the running share, less what came before", async () => {
      // prettier-ignore
      const cases = [
        ["1.00", ["1", "1", "1"], ["0.33", "0.33", "0.34"]],
        ["-1.00", ["1", "1", "1"], ["-0.34", "-0.33", "-0.33"]],
        ["10.00", ["-5", "30", "0", null, "10"], ["0.00", "7.50", "0.00", "0.00", "2.50"]],
        ["10.00", ["0", "-1", null], ["10.00", "0.00", "0.00"]],
        ["9999999999999999.99", ["1000000000", "2000000000"], ["3333333333333333.33", "6666666666666666.66"]],
        [null, ["1", "0"], [null, null]],
        [null, ["0", "0"], [null, null]],
      ];
      expect(await shares(cases)).toEqual(cases.map(([, , expected]) => expected));
    });

    test("a product has every digit, to within the seventeenth place", async () => {
      const factor = fc.oneof(fc.bigInt(-(10n ** 26n), 10n ** 26n), fc.bigInt(-(10n ** 18n), 10n ** 18n));
      const pairs = fc.sample(fc.tuple(factor, factor), { seed: 4, numRuns: 200 });
      const written = (n) =>
        `${n < 0n ? "-" : ""}${abs(n) / 10n ** 18n}.${String(abs(n) % 10n ** 18n).padStart(18, "0")}`;
      const product = money.product("CAST(a AS DECIMAL(35, 18))", "CAST(b AS DECIMAL(35, 18))");
      const rows = [...pairs.map((pair) => pair.map(written)), ["1e9", "1e9"], [null, "1"]];
      const results = await evaluate(engine(), product, ["a", "b"], rows);
      expect(results.splice(-2)).toEqual([null, null]);
      const errors = pairs.map(([a, b], n) =>
        abs(BigInt(results[n].replace(".", "")) - (a * b) / 10n ** 18n),
      );
      expect(errors.filter((error) => error > 20n)).toEqual([]);
    });

    test("shares always add up to the cent, and none is a cent or more from its exact part", async () => {
      const groups = fc.sample(fc.tuple(cents, fc.array(cents, { minLength: 1, maxLength: 7 })), {
        seed: 2,
        numRuns: 250,
      });
      const results = await shares(
        groups.map(([amount, weights]) => [amountOf(amount), weights.map(amountOf)]),
      );
      for (const [index, [amount, weights]] of groups.entries()) {
        const got = results[index].map((share) => BigInt(share.replace(".", "")));
        expect(got.reduce((sum, share) => sum + share)).toBe(amount);
        const counted = weights.map((weight) => (weight > 0n ? weight : 0n));
        const total = counted.reduce((sum, weight) => sum + weight);
        if (total > 0n)
          got.forEach((share, row) => expect(abs(share * total - amount * counted[row])).toBeLessThan(total));
      }
    });

    test("ratios round halves away from zero, where floating point would not", async () => {
      // prettier-ignore
      const cases = [["2.01", "2", "1.01"], ["-2.01", "2", "-1.01"], ["2.01", "-2", "-1.01"], ["1", "3", "0.33"], ["0.01", "-3", "0.00"], ["1", "0", null], [null, "1", null], ["9999999999999.99", "2", "5000000000000.00"]];
      const ratios = await evaluate(
        engine(),
        money.ratio(decimal("a"), decimal("b")),
        ["a", "b"],
        cases.map(([a, b]) => [a, b]),
      );
      expect(ratios).toEqual(cases.map(([, , expected]) => expected));
    });

    test("percentages of counts equal whole-number arithmetic", async () => {
      const pairs = [
        [1n, 800n],
        ...fc.sample(fc.tuple(fc.bigInt(0n, 9999n), fc.bigInt(1n, 400n)), { seed: 3, numRuns: 200 }),
      ];
      expect(await evaluate(engine(), money.percent("a", "b"), ["a", "b"], pairs)).toEqual(
        pairs.map(([part, whole]) => amountOf((part * 20000n + whole) / (2n * whole))),
      );
    });
  });
}

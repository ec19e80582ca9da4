import { formatTable } from "../../src/cli/output";
import { measure, median, type Command, type Measurement } from "./measure";

/** Every timing of one benchmark run, by the name of its leg. */
export class Scoreboard {
  private readonly legs = new Map<string, Measurement[]>();
  private readonly targets: string[][] = [];

  async time(leg: string, command: Command): Promise<Measurement> {
    const measured = await measure(command);
    console.error(`${leg}: ${measured.seconds.toFixed(2)} s`);
    this.legs.set(leg, [...(this.legs.get(leg) ?? []), measured]);
    return measured;
  }

  /** NaN for a leg that was not run. */
  seconds(leg: string): number {
    return median((this.legs.get(leg) ?? []).map((each) => each.seconds));
  }

  peakGigabytes(leg: string): number {
    return Math.max(...(this.legs.get(leg) ?? [{ peakBytes: NaN }]).map((each) => each.peakBytes)) / 1e9;
  }

  /** Notes a figure against its target, if its legs were run. */
  target(what: string, figure: number, bound: "at least" | "at most", limit: number): void {
    if (Number.isNaN(figure)) return;
    const holds = bound === "at least" ? figure >= limit : figure <= limit;
    this.targets.push([what, figure.toFixed(2), `${bound} ${limit}`, holds ? "holds" : "MISSED"]);
  }

  toString(): string {
    const rows = [...this.legs].map(([leg, runs]) => {
      const times = runs.map((each) => each.seconds);
      const figures = [this.seconds(leg), Math.min(...times), Math.max(...times), this.peakGigabytes(leg)];
      return [leg, String(runs.length), ...figures.map((figure) => figure.toFixed(2))];
    });
    const timings = formatTable(["leg", "runs", "median s", "least s", "most s", "peak GB"], rows);
    return `${timings}\n\n${formatTable(["ratio", "measured", "target", ""], this.targets)}`;
  }
}

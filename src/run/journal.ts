import type { ActionResult, Observer, RunResult } from "./result";

/** Writes a run's result as it goes, and keeps an observer told. */
export class Journal implements Observer {
  /** How many actions the run has. */
  total = 0;
  private readonly running = new Set<string>();

  constructor(
    readonly result: RunResult,
    private readonly observer: Observer | undefined,
  ) {}

  readonly notice = (message: string): void => {
    this.result.notices.push(message);
    this.observer?.notice(message);
  };

  readonly warning = (message: string): void => {
    this.result.warnings.push(message);
    this.observer?.warning(message);
  };

  readonly progress: Observer["progress"] = (state) => this.observer?.progress(state);

  started(name: string): void {
    this.running.add(name);
    this.progress({ done: this.result.actions.length, total: this.total, running: [...this.running] });
  }

  finished(action: ActionResult): void {
    this.running.delete(action.name);
    this.result.actions.push(action);
  }
}

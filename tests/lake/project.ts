import { PlainProject } from "../project/support";
import { start } from "../support/cli";

/** A project that is run through the real command line. */
export class CliProject extends PlainProject {
  cli(...args: string[]) {
    return start([...args, "--lake", this.lake], { cwd: this.project }).finished;
  }

  /** The output of a command that must succeed. */
  async succeed(...args: string[]): Promise<string> {
    const { status, stdout, stderr } = await this.cli(...args);
    if (status !== 0) throw new Error(`dataform ${args.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  }

  /** The output of a command that must fail. */
  async refusal(...args: string[]): Promise<string> {
    const { status, stdout, stderr } = await this.cli(...args);
    if (status === 0) throw new Error(`dataform ${args.join(" ")} did not fail.\n${stdout}`);
    return stdout + stderr;
  }

  async csv(sql: string, ...args: string[]): Promise<string[]> {
    return (await this.succeed("query", sql, "--format", "csv", ...args)).trimEnd().split("\n").slice(1);
  }
}

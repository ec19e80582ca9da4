import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/files";
import { cleanCopy, exec } from "./support";

const linesOf = (file: string) =>
  readFileSync(file, "utf8")
    .split("\n")
    .filter((line) => /^[^#]/.test(line));

// This follows the steps with this machine's Node, in a folder for each stage. It builds no image.
test("the Dockerfile's steps make a working command from what .dockerignore lets through", async () => {
  const [everything, ...exceptions] = linesOf(".dockerignore");
  expect(everything).toBe("*");
  const context = await cleanCopy((path) => exceptions.includes(`!${path.split("/")[0]}`));

  const stages = new Map<string | undefined, string>();
  const command: string[] = [];
  let [root, workdir] = ["", ""];
  for (const line of linesOf("Dockerfile")) {
    const [instruction, ...words] = line.split(" ");
    if (instruction === "FROM") stages.set(words[2], (workdir = root = temporaryFolder()));
    else if (instruction === "WORKDIR") mkdirSync((workdir = join(root, words[0]!)), { recursive: true });
    else if (instruction === "RUN") await exec(workdir, "sh", "-c", words.join(" "));
    else if (instruction === "ENTRYPOINT" || instruction === "CMD")
      command.push(...JSON.parse(words.join(" ")));
    else if (instruction === "COPY") {
      const source = words.length > 2 ? stages.get(words.shift()!.replace("--from=", ""))! : context;
      const [from = "", to = ""] = words;
      cpSync(join(source, from), join(to.startsWith("/") ? root : workdir, to), {
        recursive: true,
        verbatimSymlinks: true,
      });
    } else throw new Error(`This test does not know ${instruction}.`);
  }

  const [program = "", ...args] = command.map((word) => (word.startsWith("/") ? join(root, word) : word));
  expect(await exec(workdir, program, ...args, "--tags", "beverage")).toContain("Published run 1");
  expect(existsSync(join(workdir, "lake", "beverage_gold", "sales", "_delta_log"))).toBe(true);
  expect(existsSync(join(root, "opt", "decant", "node_modules", "vitest"))).toBe(false);
});

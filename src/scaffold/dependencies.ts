// Decant is not in the npm registry, so a project carries the copy that wrote it, and `npm ci` installs that.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { HOME } from "../home";
import { npmTarball } from "./tarball";
import { shippedFiles, type Files } from "./write";

/** What compiling the project needs. Decant lends its own copies, and the stock command line needs them installed. */
const FOR_COMPILING = ["@dataform/core", "date-holidays"];

interface Manifest {
  name: string;
  version: string;
  files: string[];
  dependencies: Record<string, string>;
  [key: string]: unknown;
}

const readJson = <T>(path: string): T => JSON.parse(readFileSync(join(HOME, path), "utf8")) as T;
export const jsonFile = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

/** A project's package.json and package-lock.json, and the tarball of Decant that they name. */
export function dependencyFiles(name: string): { tarball: string; files: Files } {
  const own = readJson<Manifest>("package.json");
  const tarball = `vendor/${own.name}-${own.version}.tgz`;
  const bytes = npmTarball({
    // It is built already, and its scripts need sources that it lacks.
    "package.json": jsonFile({ ...own, scripts: undefined, devDependencies: undefined }),
    ...shippedFiles(["LICENSE", ...own.files]),
  });

  const dependencies = {
    ...Object.fromEntries(FOR_COMPILING.map((each) => [each, own.dependencies[each]])),
    [own.name]: `file:${tarball}`,
  };
  const { version, license, bin, engines, peerDependencies, peerDependenciesMeta } = own;
  const packages = {
    "": { name, dependencies },
    ...readJson<object>("dist/locked-packages.json"),
    [`node_modules/${own.name}`]: {
      version,
      resolved: `file:${tarball}`,
      integrity: `sha512-${createHash("sha512").update(bytes).digest("base64")}`,
      ...{ license, dependencies: own.dependencies, bin, engines, peerDependencies, peerDependenciesMeta },
    },
  };
  const files = {
    "package.json": jsonFile({ name, private: true, scripts: { test: "decant test" }, dependencies }),
    "package-lock.json": jsonFile({ name, lockfileVersion: 3, requires: true, packages }),
    [tarball]: bytes,
  };
  return { tarball, files };
}

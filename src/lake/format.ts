import type { Manifest } from "./manifest";

export const FORMAT_VERSION = 1;

/** A manifest of any released format, as today's code reads it. */
export function migrated(manifest: Manifest): Manifest {
  return manifest;
}

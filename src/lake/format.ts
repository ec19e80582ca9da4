import { withReads } from "./builds-v1";
import type { Manifest } from "./manifest";

/**
 * 2: a source's files go by label, and may have several deliveries under one name. A release that knows only
 * format 1 would take those for files that have changed, and drop their rows.
 */
export const FORMAT_VERSION = 2;

/** A manifest of any released format, as today's code reads it. */
export function migrated(manifest: Manifest): Manifest {
  return manifest.formatVersion === 1 ? withLandingPerSource(withReads(manifest)) : manifest;
}

/** Format 1 had one landing folder for the whole lake. */
function withLandingPerSource(manifest: Manifest): Manifest {
  const { landing } = manifest;
  const folder = landing && "sample" in landing ? undefined : landing?.path;
  const sources = Object.entries(manifest.sources).map(([name, source]) => [
    name,
    { landing, folder, ...source },
  ]);
  return { ...manifest, sources: Object.fromEntries(sources) };
}

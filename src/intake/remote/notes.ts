// What is known of a remote landing's files. The lake keeps it, so that a machine with an empty cache need not fetch
// old files to learn that they are old. Losing it costs time and nothing else.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isAddress, parseBucketAddress } from "../../lake/address";
import { Bucket } from "../../lake/bucket/bucket";
import { slug } from "../../lake/cache-folder";
import { readIfPresent } from "../../lake/disk";
import { OWN_FOLDER } from "../../lake/layout";
import type { Facts } from "../landing/memory";
import type { Sight } from "./web";

export interface Notes {
  /** By name. */
  facts?: Record<string, Facts>;
  sight?: Sight;
}

export interface Notebook {
  notes: Notes;
  save(notes: Notes): Promise<void>;
}

export async function notebookInLake(lake: string | undefined, landing: string): Promise<Notebook> {
  const key = `${OWN_FOLDER}/cache/landing-${slug(landing)}.json`;
  if (lake === undefined) return notebook(undefined, async () => undefined);
  if (!isAddress(lake)) return notebookAt(join(lake, key));
  const bucket = await Bucket.open(parseBucketAddress(lake));
  return notebook(await bucket.text(key), (text) => bucket.put(key, text));
}

export function notebookAt(path: string): Notebook {
  return notebook(readIfPresent(path), async (text) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}.tmp`, text);
    renameSync(`${path}.${process.pid}.tmp`, path);
  });
}

function notebook(saved: string | undefined, write: (text: string) => Promise<void>): Notebook {
  let notes: Notes = {};
  try {
    notes = JSON.parse(saved ?? "") ?? {};
  } catch {
    // Absent or damaged: every file is read again.
  }
  return {
    notes,
    async save(next) {
      const text = JSON.stringify(next);
      // A store that cannot be written is for the run itself to report.
      if (text !== saved) await write(text).catch(() => undefined);
    },
  };
}

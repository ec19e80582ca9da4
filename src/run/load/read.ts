import { rowCount } from "../../engines/engine";
import { messageOf } from "../../errors";
import type { Contract } from "../../intake/contract";
import type { LandingFile } from "../../intake/survey";
import { takeIn, type Delivery } from "../../intake/take-in";
import type { Take } from "../../plan/deliveries/plan";
import type { Context } from "../context";
import type { FileResult } from "../result";
import { takeInParts } from "../../intake/take-in-parts";

/** A file that this run has read. */
export interface Arrival extends Delivery {
  take: Take<LandingFile>;
  /** The `source_file` of its rows. */
  label: string;
  /** Its line in the run's result. */
  entry: FileResult;
}

/** Takes one file in, and logs how that went. */
export async function read(context: Context, contract: Contract, take: Take<LandingFile>): Promise<Arrival> {
  const { engine, local, stamps, signal } = context;
  const { label, hash } = take;
  const entry: FileResult = {
    source: contract.source,
    file: label,
    hash,
    status: "failed",
    rowsRead: 0,
    rowsSkipped: 0,
    rowsMalformed: 0,
  };
  try {
    const delivery = await (take.parts ? takeInParts : takeIn)(
      take,
      contract,
      { engine, local, stamps, signal, folder: context.newFolder() },
      { label },
    );
    const { rowsRead, rowsSkipped, warnings } = delivery;
    Object.assign(entry, {
      status: take.reason === "is new" ? "loaded" : "replaced",
      rowsRead,
      rowsSkipped,
      rowsMalformed: rowCount(delivery.malformed),
      note: warnings.join("\n") || undefined,
    } satisfies Partial<FileResult>);
    warnings.forEach(context.warn);
    return { ...delivery, take, label, entry };
  } catch (error) {
    entry.note = messageOf(error);
    throw error;
  } finally {
    context.result.files.push(entry);
  }
}

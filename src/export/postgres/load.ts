import { DecantError } from "../../errors";
import { loadOptional } from "../../optional";
import { isPostgresUrl, URL_FORM } from "../destination";
import type { Destination } from "../request";
import { parseAddress } from "./address";

/** Checks the URL that `flag` was given, and loads the driver. It does not connect yet. */
export async function postgresAt(flag: string, url: string): Promise<Destination> {
  if (!isPostgresUrl(url)) {
    throw new DecantError(
      `${flag} was given an address that is no PostgreSQL URL, and Decant exports to no other service.`,
      `Write it as ${URL_FORM}`,
    );
  }
  const address = parseAddress(url);
  const { publishToPostgres } = await loadOptional(
    "An export to PostgreSQL",
    ["pg", "pg-copy-streams"],
    () => import("./publish"),
  );
  return { shown: address.shown, deliver: (request) => publishToPostgres(address, request) };
}

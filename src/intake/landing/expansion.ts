import { FileFault } from "../fault";
import { EXPANSION_ALLOWANCE, MAX_EXPANSION } from "../limits";

export function checkExpansion(packed: number, unpacked: number): void {
  if (unpacked > Math.max(EXPANSION_ALLOWANCE, packed * MAX_EXPANSION)) {
    throw new FileFault(
      `expands to over ${MAX_EXPANSION} times its size, which is the limit for an archive.`,
      "If you trust it, unpack it into the landing folder yourself.",
    );
  }
}

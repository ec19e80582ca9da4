import { startEmulators } from "./emulators";

/** Vitest's workers inherit the environment. */
export default async function setup() {
  const { ports, stop } = await startEmulators();
  process.env.DECANT_TEST_PORTS = JSON.stringify(ports);
  return stop;
}

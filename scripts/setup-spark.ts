// `npm run setup:spark`. An installed package has the same as `decant setup-spark`.
import { setUpSpark } from "../src/engines/spark/setup";
import { DecantError } from "../src/errors";

try {
  console.log(setUpSpark());
} catch (error) {
  if (!(error instanceof DecantError)) throw error;
  console.error(`${error.message}\n${error.nextStep}`);
  process.exitCode = 1;
}

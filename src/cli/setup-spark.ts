import { setUpSpark } from "../engines/spark/setup";
import { print } from "./output";

export default async function setupSparkCommand(): Promise<void> {
  print(setUpSpark());
}

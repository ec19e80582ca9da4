import { engineContract } from "../engines/contract";
import { describeOnSpark, openTestSpark } from "./support/spark";

describeOnSpark("Spark, as it runs small statements", () => engineContract(() => openTestSpark()));

describeOnSpark("Spark, as it runs large statements", () =>
  engineContract(() => openTestSpark({ smallRows: -1 })),
);

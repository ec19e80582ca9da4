import { DecantError } from "../../errors";

/** A statement that the runner refuses. Whoever knows the action puts its file in front. */
export class StatementError extends DecantError {}

import settings from "../../dataform.json";

/** Settings under which a file may lose any share of its rows, as random files do. */
export const ANY_LOSS = {
  "dataform.json": JSON.stringify({ ...settings, vars: { ...settings.vars, maxQuarantinedPercent: "100" } }),
};

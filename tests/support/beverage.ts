const HEADER = {
  date: "DATE",
  code: "CE_BRAND_FLVR",
  brand: "BRAND_NM",
  region: "Btlr_Org_LVL_C_Desc",
  group: "CHNL_GROUP",
  channel: "TRADE_CHNL_DESC",
  pack: "PKG_CAT",
  category: "Pkg_Cat_Desc",
  package: "TSR_PCKG_NM",
  volume: "$ Volume",
  year: "YEAR",
  month: "MONTH",
  period: "PERIOD",
};

export type Sale = Partial<Record<keyof typeof HEADER, string>>;

/** A sales file in the real one's form. A sale gives only the fields that matter to its test. */
export function salesFile(sales: Sale[], without?: keyof Sale): Buffer {
  const fields = (Object.keys(HEADER) as (keyof Sale)[]).filter((field) => field !== without);
  const rows = sales.map((sale) => {
    const { date = "1/2/2006" } = sale;
    const [month, , year] = date.split("/");
    const usual = {
      code: "1",
      brand: " LIME",
      region: "NORTH",
      group: "SHOPS",
      channel: "MARKET",
      pack: "C12",
    };
    return {
      ...usual,
      category: "CAN",
      package: "12Z CAN",
      volume: "10",
      period: "1",
      date,
      year,
      month,
      ...sale,
    };
  });
  const lines = [HEADER, ...rows].map((row) => `${fields.map((field) => row[field] ?? "").join("\t")}\r\n`);
  return Buffer.from(`\uFEFF${lines.join("")}`, "utf16le");
}

/** A channel file, from pairs of a channel and its trade group. */
export function channelFile(channels: [string, string][] = [["MARKET", "GROCERY"]]): string {
  const lines = channels.map(([channel, group]) => `${channel},${group},MIX\r\n`);
  return `\uFEFFTRADE_CHNL_DESC,TRADE_GROUP_DESC,TRADE_TYPE_DESC\r\n${lines.join("")}`;
}

export function beverageFiles(sales: Sale[], channels?: [string, string][]) {
  return { "beverage_sales_1.csv": salesFile(sales), "channel_group_1.csv": channelFile(channels) };
}

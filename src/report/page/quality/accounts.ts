import type { Account } from "../../data";
import { address, html, type Child } from "../dom";
import { badge, card, legend, numeric, table } from "../parts";
import { grouped, share } from "../text";

const FATES = [
  ["kept", "Kept", "#2b5f8f"],
  ["duplicates", "Duplicates", "#9aa3ad"],
  ["superseded", "Superseded", "#8fb4d9"],
  ["quarantined", "Quarantined", "#dd9435"],
] as const;

export function accountsCard(accounts: Account[]): Child {
  if (accounts.length === 0) return undefined;
  const headings = [
    "Source",
    ...["Files", "Read", ...FATES.map(([, title]) => title)].map(numeric),
    { name: "Share", class: "roomy" },
    "Sum",
  ];
  return card(
    "Where each source's rows went",
    "Read = kept + duplicates + superseded + quarantined. Each is counted separately, over all the files in the lake.",
    legend(FATES.map(([, title, colour]) => [title, colour])),
    table(headings, accounts.map(row), "stacked"),
  );
}

function row(account: Account): Child[] {
  const { source, domain, model, files, read } = account;
  const missing = FATES.reduce((rest, [fate]) => rest - account[fate], read);
  const parts = FATES.filter(([fate]) => account[fate] > 0).map(([fate, title, colour]) =>
    html("i", {
      style: `flex: ${account[fate]}; background: ${colour}`,
      title: `${title}: ${share(account[fate], read)}`,
    }),
  );
  return [
    html("a", { href: address("catalogue", domain, model), title: `Kept in ${model}` }, source),
    grouped(files),
    grouped(read),
    ...FATES.map(([fate]) => html("span", { class: account[fate] === 0 && "zero" }, grouped(account[fate]))),
    html("div", { class: "shares" }, parts, missing > 0 && html("i", { style: `flex: ${missing}` })),
    missing === 0 ? badge("Adds up", "good") : badge(`Off by ${grouped(Math.abs(missing))}`, "bad"),
  ];
}

/** The same in Mermaid, in DOT and on the report's page. */
export const LAYER_COLOURS = {
  landing: { fill: "#ffffff", stroke: "#8a94a3" },
  bronze: { fill: "#f7e9dd", stroke: "#b0713f" },
  silver: { fill: "#eceff3", stroke: "#77828f" },
  gold: { fill: "#fbf2d0", stroke: "#b08d1a" },
  other: { fill: "#e8f0f8", stroke: "#4a78a8" },
};

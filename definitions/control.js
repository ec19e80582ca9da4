// The runner keeps these tables. Declaring them lets assertions `ref()` them.
const TABLES = {
  source_files: "One row per landing file whose rows are in bronze.",
  quarantine: "One row per row that is malformed or breaks a drop rule, with its file, line and content.",
  duplicates: "One row per row that a model left out as a duplicate, or as superseded.",
};

for (const [name, description] of Object.entries(TABLES)) declare({ schema: "control", name, description });

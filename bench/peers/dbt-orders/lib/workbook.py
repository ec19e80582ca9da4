"""Reads workbooks of text cells. DuckDB's excel extension is a download, and the benchmark runs offline."""

import json
import os
from pathlib import Path
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

NS = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def rows_of(path):
    with ZipFile(path) as book:
        strings = ["".join(item.itertext()) for item in fromstring(book.read("xl/sharedStrings.xml"))]
        sheet = fromstring(book.read("xl/worksheets/sheet1.xml"))
    header, *rows = (
        {cell.get("r").rstrip("0123456789"): strings[int(cell[0].text)] for cell in row if len(cell)}
        for row in sheet.iter(f"{NS}row")
    )
    return [{name: row.get(letter) for letter, name in header.items()} for row in rows]


def bronze(session, pattern):
    files = sorted(Path(os.environ["BENCH_LANDING"]).rglob(pattern))
    rows = [{**row, "source_file": str(file)} for file in files for row in rows_of(file)]
    # One JSON text crosses into DuckDB much faster than a Python value per cell.
    return session.sql(
        """select unnest(from_json(?, ?), recursive := true),
          current_date as dtload, current_date as ingestion_date, now() as processing_timestamp""",
        params=[json.dumps(rows), json.dumps([dict.fromkeys(rows[0], "varchar")])],
    )

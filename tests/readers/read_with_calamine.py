"""Prints each workbook's sheets as JSON: name, kind, and every filled cell as [row, column, type, value]."""
import datetime
import json
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def typed(value):
    if isinstance(value, bool):
        return ["boolean", str(value).lower()]
    if isinstance(value, (int, float)):
        return ["number", value]
    if isinstance(value, datetime.datetime):
        return ["moment", value.isoformat()]
    if isinstance(value, datetime.date):
        return ["moment", f"{value.isoformat()}T00:00:00"]
    if isinstance(value, datetime.time):
        return ["seconds", value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6]
    if isinstance(value, datetime.timedelta):
        return ["seconds", value.total_seconds()]
    return ["text", value]


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    for sheet in book.sheets_metadata:
        if sheet.typ != SheetTypeEnum.WorkSheet:
            yield {"name": sheet.name, "kind": "chart", "cells": [], "merges": None}
            continue
        content = book.get_sheet_by_name(sheet.name)
        yield {
            "name": sheet.name,
            "kind": "visible" if sheet.visible == SheetVisibleEnum.Visible else "hidden",
            "cells": [
                [row + 1, column, *typed(value)]
                for row, values in enumerate(content.to_python(skip_empty_area=False))
                for column, value in enumerate(values)
                if value != ""
            ],
            "merges": content.merged_cell_ranges,
        }


json.dump({path: list(sheets_of(path)) for path in sys.argv[1:]}, sys.stdout)

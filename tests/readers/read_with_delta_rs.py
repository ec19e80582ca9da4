"""Reads tables with delta-rs. Standard input lists [folder, version]; standard output has a result for each."""

import json
import sys
from datetime import datetime, timezone
from decimal import Decimal
from typing import Any

import pyarrow as pa
from deltalake import DeltaTable

PRIMITIVES = {
    "bool": "boolean",
    "int8": "byte",
    "int16": "short",
    "int32": "integer",
    "int64": "long",
    "date32[day]": "date",
    "timestamp[us, tz=UTC]": "timestamp",
    "string_view": "string",
    "binary_view": "binary",
}


def delta_type(arrow: pa.DataType) -> Any:
    """The type of the rows that came back, not the one that the log promised, as a Delta schema spells it."""
    if pa.types.is_decimal(arrow):
        return f"decimal({arrow.precision},{arrow.scale})"
    if pa.types.is_map(arrow):
        key, value = delta_type(arrow.key_type), delta_type(arrow.item_type)
        return {"type": "map", "keyType": key, "valueType": value, "valueContainsNull": True}
    if pa.types.is_list(arrow):
        return {"type": "array", "elementType": delta_type(arrow.value_type), "containsNull": True}
    if pa.types.is_struct(arrow):
        fields = [{"name": f.name, "type": delta_type(f.type), "nullable": True, "metadata": {}} for f in arrow]
        return {"type": "struct", "fields": fields}
    return PRIMITIVES.get(str(arrow), str(arrow))


def as_text(value: Any) -> Any:
    if value is None or isinstance(value, (list, dict)):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, datetime):
        return value.astimezone(timezone.utc).replace(tzinfo=None).isoformat(" ")
    return str(value)


def read(folder: str, version: int | None) -> dict[str, Any]:
    try:
        table = DeltaTable(folder, version=version)
        rows = table.to_pyarrow_table(engine="datafusion")
    except Exception as error:
        return {"error": str(error)}
    return {
        "columns": [{"name": field.name, "type": delta_type(field.type)} for field in rows.schema],
        "rows": [[as_text(value) for value in row.values()] for row in rows.to_pylist(maps_as_pydicts="strict")],
    }


json.dump([read(folder, version) for folder, version in json.load(sys.stdin)], sys.stdout)

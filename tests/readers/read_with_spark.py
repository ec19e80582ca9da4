"""Reads tables with Spark and Delta. Standard input lists [folder, version]; standard output has the results."""

import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession

DELTA_JARS = Path(__file__).parents[2] / ".tools" / "delta"

SETTINGS = {
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "spark.driver.extraClassPath": str(DELTA_JARS / "*"),
    "spark.sql.session.timeZone": "UTC",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    # The rest is for speed: these are many tiny tables, read by a JVM that lives for a minute.
    "spark.ui.enabled": "false",
    "spark.driver.memory": "2g",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseParallelGC",
    "spark.databricks.delta.snapshotPartitions": "1",
    "spark.databricks.delta.stats.skipping": "false",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.cache.maxEntries": "2000",
}


def as_text(column: dict[str, Any]) -> str:
    name = "`" + column["name"].replace("`", "``") + "`"
    return f"CAST({name} AS STRING)" if isinstance(column["type"], str) else f"to_json({name})"


def read(spark: SparkSession, folder: str, version: int | None) -> dict[str, Any]:
    reader = spark.read.format("delta")
    try:
        table = (reader if version is None else reader.option("versionAsOf", version)).load(folder)
        columns = [{"name": field["name"], "type": field["type"]} for field in table.schema.jsonValue()["fields"]]
        rows = table.selectExpr(f"to_json(array({', '.join(map(as_text, columns))}))").collect()
    except Exception as error:
        return {"error": str(error)[:1000]}
    return {"columns": columns, "rows": [json.loads(row[0]) for row in rows]}


def main() -> None:
    requests = json.load(sys.stdin)
    with tempfile.TemporaryDirectory() as scratch:
        settings = {**SETTINGS, "spark.sql.warehouse.dir": scratch, "spark.local.dir": scratch}
        spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
        spark.sparkContext.setLogLevel("OFF")
        try:
            with ThreadPoolExecutor(3) as pool:
                json.dump(list(pool.map(lambda request: read(spark, *request), requests)), sys.stdout)
        finally:
            spark.stop()


main()

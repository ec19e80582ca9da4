"""The beverage pipeline in PySpark with Delta, with Decant's layers and checks.

python pyspark_delta.py build|answers, with BENCH_LANDING, BENCH_OUT, BENCH_HOLIDAYS, BENCH_JARS and BENCH_MEMORY set.
"""

import json
import os
import sys
from glob import glob

from pyspark.sql import Column, DataFrame, SparkSession, Window
from pyspark.sql import functions as F

LANDING, OUT = os.environ["BENCH_LANDING"], os.environ["BENCH_OUT"]
SALES_COLUMNS = (
    "date ce_brand_flvr brand_nm region chnl_group trade_chnl_desc pkg_cat pkg_cat_desc tsr_pckg_nm volume year month period"
).split()
KEY = ["dtregister", "dsbrand", "dsregion", "dschannel", "dsnmpack"]
CONTENT = ["cdbrand", "dsgroup", "dspack", "dscatpack", "qtvolume", "dsperiod"]
PRODUCT = ["cdbrand", "dsbrand", "dscatpack", "dsnmpack"]
PLACE = ["source_file", "source_row"]
GROUPS = ["GOV & MILITARY", "SERVICES", "ENTERTAINMENT", "OTHER", "GROCERY", "ACADEMIC"]

# Tuned for one machine: as many partitions as cores, no web UI, and a small Delta snapshot job.
spark = (
    SparkSession.builder.master("local[*]")
    .config("spark.jars", ",".join(glob(f"{os.environ['BENCH_JARS']}/*.jar")))
    .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
    .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
    .config("spark.driver.memory", os.environ["BENCH_MEMORY"])
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.shuffle.partitions", str(os.cpu_count()))
    .config("spark.databricks.delta.snapshotPartitions", "1")
    .getOrCreate()
)
spark.sparkContext.setLogLevel("ERROR")


def load(name: str) -> DataFrame:
    return spark.read.format("delta").load(f"{OUT}/{name}")


def save(rows: DataFrame, name: str, *partition_by: str) -> DataFrame:
    rows.write.format("delta").mode("overwrite").partitionBy(*partition_by).save(f"{OUT}/{name}")
    return load(name)


def require(condition: bool, rule: str) -> None:
    if not condition:
        sys.exit(f"Failed: {rule}")


def tidy(column: str) -> Column:
    return F.nullif(F.upper(F.trim(column)), F.lit(""))


def channel(column: str) -> Column:
    unprefixed = F.regexp_replace(F.regexp_replace(tidy(column), " +", " "), r"^\d+ ?[-._] ?", "")
    return F.regexp_replace(unprefixed, " ?([/+-]) ?", "$1")


def take_in(rows: DataFrame, name: str) -> DataFrame:
    stamps = {
        "source_file": F.col("_metadata.file_name"),
        # Unique and in file order, which is the nearest that Spark comes cheaply to a line number.
        "source_row": F.monotonically_increasing_id(),
        "dtload": F.current_date(),
        "ingestion_date": F.current_date(),
        "processing_timestamp": F.current_timestamp(),
    }
    return save(rows.withColumns(stamps), name, "dtload")


def silver_sales(bronze: DataFrame) -> DataFrame:
    typed = bronze.select(
        F.try_to_timestamp("date", F.lit("M/d/yyyy")).cast("date").alias("dtregister"),
        tidy("ce_brand_flvr").alias("cdbrand"),
        tidy("brand_nm").alias("dsbrand"),
        tidy("region").alias("dsregion"),
        tidy("chnl_group").alias("dsgroup"),
        channel("trade_chnl_desc").alias("dschannel"),
        tidy("pkg_cat").alias("dspack"),
        tidy("pkg_cat_desc").alias("dscatpack"),
        tidy("tsr_pckg_nm").alias("dsnmpack"),
        F.col("volume").try_cast("decimal(18,2)").alias("qtvolume"),
        F.col("period").try_cast("int").alias("dsperiod"),
        F.col("year").try_cast("int").alias("stated_year"),
        F.col("month").try_cast("int").alias("stated_month"),
        "dtload",
        *PLACE,
    )
    usable = F.expr("dtregister IS NOT NULL AND dsbrand IS NOT NULL AND dsregion IS NOT NULL AND qtvolume IS NOT NULL")
    by_key = Window.partitionBy(*KEY, "usable")
    equal_rows = Window.partitionBy(*KEY, "usable", *CONTENT).orderBy(F.desc("source_file"), "source_row")
    outcome = (
        F.when(~F.col("usable"), "quarantined")
        .when(F.row_number().over(equal_rows) > 1, "duplicate")
        .when(F.col("source_file") != F.max("source_file").over(by_key), "superseded")
        .otherwise("kept")
    )
    judged = typed.withColumn("usable", usable).repartition(*KEY).withColumn("outcome", outcome).cache()

    misdated = F.expr("stated_year <> year(dtregister) OR stated_month <> month(dtregister)")
    counts = judged.groupBy("source_file").agg(
        F.count("*").alias("read"), F.count_if(~F.col("usable")).alias("lost"), F.count_if(misdated).alias("misdated")
    )
    for file in counts.collect():
        require(file.lost <= 10 or file.lost * 100 <= file.read * 5, "few rows quarantined")
        print(f"{file.source_file}: {file.misdated} rows disagree with their date", file=sys.stderr)

    left_out = F.broadcast(judged.where("outcome <> 'kept'").select(*PLACE, "outcome"))
    originals = bronze.join(left_out, PLACE).select(*PLACE, "outcome", F.to_json(F.struct(*SALES_COLUMNS)).alias("record"))
    set_aside = save(originals, "set_aside")
    calendar = {"dsyear": F.year("dtregister"), "dsmonth": F.month("dtregister"), "dsquarter": F.quarter("dtregister")}
    kept = judged.where("outcome = 'kept'").drop("usable", "outcome", "stated_year", "stated_month")
    sales = save(kept.withColumns(calendar), "silver_sales")
    judged.unpersist()
    require(bronze.count() == sales.count() + set_aside.count(), "every row is accounted for")
    return sales


def channel_group(bronze: DataFrame, sales: DataFrame) -> DataFrame:
    typed = bronze.select(
        channel("TRADE_CHNL_DESC").alias("tpchannel"),
        tidy("TRADE_GROUP_DESC").alias("tpgroup"),
        tidy("TRADE_TYPE_DESC").alias("tptrade"),
        *PLACE,
    )
    groups = typed.groupBy("source_file", "tpchannel").agg(F.countDistinct("tpgroup").alias("groups"))
    require(groups.where("groups > 1").isEmpty(), "a channel has one group")
    rank = F.row_number().over(Window.partitionBy("tpchannel").orderBy(F.desc("source_file"), "source_row"))
    listed = save(typed.withColumn("rank", rank).where("rank = 1").drop("rank", *PLACE), "silver_channels")
    aliases = save(listed.select(F.explode(F.split("tpchannel", "/")).alias("dsalias"), "tpchannel"), "channel_alias")
    unanimous = (
        aliases.join(listed, "tpchannel")
        .groupBy(F.col("dsalias").alias("tpchannel"))
        .agg(F.min("tpgroup").alias("tpgroup"), F.min("tptrade").alias("tptrade"), F.countDistinct("tpgroup").alias("groups"))
        .where("groups = 1")
        .drop("groups")
    )
    sold = sales.select(F.col("dschannel").alias("tpchannel")).distinct()
    unlisted = sold.join(listed, "tpchannel", "anti").join(unanimous, "tpchannel", "left").fillna("UNKNOWN")
    code = (F.array_position(F.lit(GROUPS), F.col("tpgroup")) - 1).cast("int")
    return save(listed.unionByName(unlisted).withColumn("cdgroup", code), "channel_group")


def sales_time(sales: DataFrame) -> DataFrame:
    holidays = spark.read.csv(os.environ["BENCH_HOLIDAYS"], "dtregister DATE, dsholiday STRING", header=True)
    year = "explode(sequence(make_date(dsyear, 1, 1), make_date(dsyear, 12, 31))) AS dtregister"
    days = sales.select("dsyear").distinct().selectExpr("dsyear", year).join(holidays, "dtregister", "left")
    columns = {
        "dsday": F.dayofmonth("dtregister"),
        "dsdayofweek": F.dayofweek("dtregister"),
        "nmdayofweek": F.date_format("dtregister", "EEEE"),
        "dsweekofyear": F.weekofyear("dtregister"),
        "dsmonth": F.month("dtregister"),
        "nmmonth": F.date_format("dtregister", "MMMM"),
        "dsquarter": F.quarter("dtregister"),
        "flholiday": F.col("dsholiday").isNotNull().cast("int"),
    }
    return save(days.withColumns(columns), "sales_time")


def answers(mart: DataFrame) -> dict[str, DataFrame]:
    def ranked(by: str, order: Column) -> DataFrame:
        totals = mart.groupBy("dsregion", by).agg(F.sum("qtvolume").alias("total"))
        return totals.withColumn("ranking", F.rank().over(Window.partitionBy("dsregion").orderBy(order)))

    return {
        "top3": ranked("tpgroup", F.desc("total")).where("ranking <= 3").select("dsregion", "ranking", "tpgroup", "total"),
        "sales_volume": mart.groupBy("dsbrand", "dsyear", "dsmonth").agg(F.sum("qtvolume").alias("qtvolume")),
        "lowest_volume": ranked("dsbrand", F.asc("total")).where("ranking = 1").drop("ranking"),
    }


def build() -> None:
    schema = ", ".join(f"{column} STRING" for column in SALES_COLUMNS)
    # Spark splits UTF-16 only at a line separator that it is told of, in that encoding.
    reader = spark.read.options(sep="\t", header=True, encoding="UTF-16LE", lineSep="\r\n", quote="")
    sales = silver_sales(take_in(reader.csv(f"{LANDING}/*beverage_sales*", schema), "bronze_sales"))
    channels = channel_group(take_in(spark.read.csv(f"{LANDING}/*channel_group*", header=True), "bronze_channels"), sales)
    channels = channels.withColumnRenamed("tpchannel", "dschannel")
    key = F.sha2(F.concat_ws("|", *PRODUCT), 256)
    products = save(sales.select(PRODUCT).distinct().withColumn("cdproduct", key), "sales_product")
    dimensions = {
        "dschannel": channels,
        "cdproduct": products,
        "dsregion": save(sales.select("dsregion").distinct(), "sales_location"),
        "dtregister": sales_time(sales),
    }
    mart = save(sales.join(F.broadcast(channels.drop("tptrade")), "dschannel", "left"), "sales")
    fact = sales.join(F.broadcast(products), PRODUCT, "left").select("dtload", "cdbrand", *dimensions, "qtvolume", *PLACE)
    fact = save(fact, "sales_fact")

    used = fact.agg(*[F.collect_set(column).alias(column) for column in dimensions]).first()
    for column, dimension in dimensions.items():
        keys = [row[0] for row in dimension.select(column).collect()]
        require(len(keys) == len(set(keys)) and set(used[column]) <= set(keys), f"{column} is a unique, known key")
    totals = [table.agg(F.count("*"), F.sum("qtvolume")).first() for table in (sales, mart, fact)]
    monthly = answers(mart)["sales_volume"].agg(F.sum("qtvolume")).first()
    require(len(set(totals)) == 1 and monthly[0] == totals[0][1], "totals agree")
    print(f"{mart.where(F.col('tpgroup') == 'UNKNOWN').count()} sales have an unknown channel", file=sys.stderr)


if sys.argv[1] == "build":
    build()
else:
    found = answers(load("sales")).items()
    print(json.dumps([[name, *map(str, row)] for name, view in found for row in view.collect()]))

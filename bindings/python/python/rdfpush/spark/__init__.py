"""RDF as a data source of Spark. After `register(spark)`, its format is called "rdf"."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

__all__ = ["register"]


def register(spark: SparkSession) -> None:
    """Lets a session read and write the format "rdf", and lets its sources take filters."""
    from ._source import RdfDataSource

    spark.conf.set("spark.sql.python.filterPushdown.enabled", "true")
    spark.dataSource.register(RdfDataSource)

"""Our own files: Parquet, CSV and JSON, each written whole or not at all."""

"""Parquet for the native module, which calls `source.Source` and `sink.Sink` a batch at a time."""

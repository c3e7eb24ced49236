"""Bytes to tables: files, encodings, delimiters, workbooks and GIS layers."""

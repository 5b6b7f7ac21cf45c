"""One reader for each file format that announces itself.

`graphs.detect` chooses among them. `gml`, `graphml`, `matrix_market`, `netzschleuder` and `pajek`
turn text into a `Graph`. `arrays` does so for files of named arrays, with `matlab` for .mat.
`workbook` turns a sheet into CSV, `toml` parses a network file, and `foreign` names the formats
that are not read. `pajek.py` is a complete example to start from.
"""

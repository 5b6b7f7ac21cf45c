"""Readers of graph files and of tables, as people really save them."""

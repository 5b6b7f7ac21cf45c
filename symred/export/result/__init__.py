"""The phase equations of one network as a table, JSON, CSV and a numpy module."""

"""Argument parsing and progress display. Each command is a thin call of the API."""

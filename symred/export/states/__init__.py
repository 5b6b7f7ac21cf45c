"""Locked states and locking ranges, in every format."""

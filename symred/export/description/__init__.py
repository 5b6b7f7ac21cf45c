"""Describe a network as symred understood it. This is the output of `symred show`.

A loaded network comes in. `table.py` writes it for people, and is the file to read first. `data.py`
writes it as JSON. Both take the text of values and terms from `terms.py`.
"""

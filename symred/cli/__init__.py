"""The command line: from a list of words to a call of the API, a written result and an exit status.

Read `main.py` first. It lists the commands, and runs one of them. Each command is the module of its
name, with `add_arguments(parser)` and `run(arguments)`; `show.py` is the shortest example.
Options that several commands share are in `network.py` (which network, and how to read it),
`normal_form.py` (averaging), `output.py` (where the result goes, and in which format) and
`workers.py` (parallel work).
"""

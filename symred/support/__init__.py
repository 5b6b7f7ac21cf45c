"""Small tools that every other package may use. Nothing here knows about oscillators.

Read `errors.py` and `messages.py` first: they show how bad input is reported everywhere.

- `errors`, `messages`, `spelling`: the exception that users see, and the pieces of its message.
- `limits`: how much input is accepted.
- `feedback`: notes and progress.
- `files`: reading users' files, and remembering them so that no output replaces one.
- `output`, `json_text`: writing files safely, and JSON that is too long to hold in memory.
- `parallel`, `memory`: running work on an executor, and pausing the garbage collector.
- `tables`: pandas frames, and HTML tables for Jupyter.
- `arrays`: the types of numpy arrays.
- `upstream`: the search for the nodes that act on given ones.
"""

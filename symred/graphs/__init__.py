"""Read graphs: from a file or a Python object to labelled nodes and weighted edges.

Nothing here knows about oscillators. In come a path or an object, and `options.GraphOptions`; out
goes a `graph.Graph`, from which `graph.weighted_links` makes directed links. Whatever has to be
guessed is stated in a note, and a file that is truly ambiguous is refused.

Read `detect.py` first, which takes a file through these steps:

1. `input_file` gets its bytes, and unpacks them with `compression` and `zip_archive`.
2. `encoding` turns bytes into clean text.
3. `formats` reads the formats that announce themselves, and `tables` all other text.

`in_memory` reads networkx graphs and arrays, and `weights` chooses among named numbers on edges.
`libraries` guards the calls of other libraries' parsers, and turns their errors into messages.
"""

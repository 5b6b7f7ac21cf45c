"""From files and Python objects to a labelled, weighted graph. Nothing here knows oscillators."""

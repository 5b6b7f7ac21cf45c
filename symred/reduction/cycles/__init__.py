"""The reduction of any limit-cycle oscillator, in floats. Start reading at `recursion.py`."""

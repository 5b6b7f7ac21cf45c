"""Phase equations from simulation. It shares no algebra with the derivation."""

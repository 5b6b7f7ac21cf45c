"""The records that a derivation hands over, and their saved form."""

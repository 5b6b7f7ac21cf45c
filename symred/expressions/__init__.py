"""The one language of formulas: parse, check, evaluate in any arithmetic, and print."""

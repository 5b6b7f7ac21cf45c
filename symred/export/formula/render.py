"""Old names, until their users have moved."""

from symred.export.options import Options

FormulaOptions = Options

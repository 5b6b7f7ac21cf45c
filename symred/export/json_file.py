"""Old names, until their users have moved."""

from symred.results.saved import load as load

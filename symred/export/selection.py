"""Old names, until their users have moved."""

from symred.export.result.selection import *  # noqa: F403

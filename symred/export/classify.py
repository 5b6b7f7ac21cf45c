"""Old names, until their users have moved."""

from symred.export.result.classify import *  # noqa: F403

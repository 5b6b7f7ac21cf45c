"""The one exception that users are meant to see."""


class InputError(ValueError):
    """Bad input, or a refused request. The message names the place and the cause."""

"""The one exception that users are meant to see, and its kinds that callers tell apart."""


class InputError(ValueError):
    """Bad input, or a refused request. The message names the place and the cause.

    Examples
    --------
    >>> import symred
    >>> try:
    ...     symred.derive("chain:2", order=0)
    ... except symred.InputError as error:
    ...     print(error)
    order 0: must be an integer, 1 or more
    """


class TorusTooLargeError(InputError):
    """The refusal of a derivation that would be affordable without its amplitudes."""

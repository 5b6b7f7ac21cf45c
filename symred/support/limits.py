"""How much input is accepted. Each limit turns a hang or a crash into a message."""

from symred.support.errors import InputError

FILE_BYTES = 200_000_000
#: TOML is read by a slow parser; large graphs belong in graph files.
NETWORK_FILE_BYTES = 20_000_000
NODES = 1_000_000
LINKS = 2_000_000
PARAMETERS = 500_000
#: Characters in a label or a name.
NAME = 1_000

#: Brackets, signs and powers within one another, also after values are put in.
NESTING = 50
#: The same within one irrational number: the time that SymPy takes for its sign doubles with each.
CONSTANT_NESTING = 12
EXPONENT = 1_000
#: Of a numerator or a denominator.
DIGITS = 1_000
#: Numbers, names and operations in one expression, after values are put in.
SIZE = 50_000
#: Of one expression, were it multiplied out.
TERMS = 20_000
#: Of one coupling term, in the amplitudes.
DEGREE = 100


def check_count(count: int, limit: int, what: str) -> None:
    """Refuse more than `limit` of something."""
    if count > limit:
        raise InputError(f"{count:,} {what} are too many; the limit is {limit:,}")

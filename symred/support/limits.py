"""How much input is accepted. Each limit turns a hang or a crash into a message.

Check a limit before the work that it guards: count first, and only then build.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from symred.support.errors import InputError

#: Bytes in a file, once it is unpacked. This holds a dense matrix of 5,000 nodes in doubles.
FILE_BYTES = 200_000_000
#: Characters in a network file. TOML has a slow parser, so large graphs belong in graph files.
NETWORK_FILE_CHARACTERS = 20_000_000
#: Nodes of a network. Each is several Python objects, so this many take about a gigabyte.
NODES = 1_000_000
#: Directed links of a network: enough for a ring with the most nodes.
LINKS = 2_000_000
#: Symbols without a value. Each is a SymPy object, which takes far longer to make than a number.
PARAMETERS = 500_000
#: Characters in a label or a name. Anything longer is a misread file.
NAME = 1_000

#: Levels of brackets, signs and powers in an expression, also after values are put in. SymPy
#: recurses several calls deep for each, and must stay within Python's limit on recursion.
NESTING = 50
#: Such levels within one irrational number. The time that SymPy takes to find its sign doubles
#: with each.
CONSTANT_NESTING = 12
#: The size of an exponent. Powers of exact numbers are multiplied out.
EXPONENT = 1_000
#: Digits of a numerator or a denominator. Python refuses to print integers of over 4,300.
DIGITS = 1_000
#: Numbers, names and operations in one expression, after values are put in. Values that refer to
#: one another could otherwise double the size with each line of a file.
SIZE = 50_000
#: Terms of one expression if it were multiplied out, which SymPy then does within seconds.
TERMS = 20_000
#: The degree of one coupling term in the amplitudes. Models in the literature stay below ten.
DEGREE = 100

_command_check: ContextVar[Callable[[int], None] | None] = ContextVar("check", default=None)


@contextmanager
def fewer_nodes(check: Callable[[int], None]) -> Iterator[None]:
    """Let `check` refuse the number of nodes of a network that is loaded in this block.

    This lets a command with a lower limit of its own refuse before any link is built.
    """
    token = _command_check.set(check)
    try:
        yield
    finally:
        _command_check.reset(token)


def check_nodes(count: int) -> None:
    """Refuse more nodes than any network may have, or than the current command takes."""
    check_count(count, NODES, "nodes")
    if (check := _command_check.get()) is not None:
        check(count)


def check_count(count: int, limit: int, what: str) -> None:
    """Refuse a count above its limit. `what` is a plural, such as "links"."""
    if count > limit:
        raise InputError(f"{count:,} {what} are too many; the limit is {limit:,}")

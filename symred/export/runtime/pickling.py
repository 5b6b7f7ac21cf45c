"""Make the functions that `vector_field` and its like return picklable, for multiprocessing."""

import copy
import functools
from collections.abc import Callable
from typing import Any, ParamSpec

_Arguments = ParamSpec("_Arguments")


def _picklable(
    factory: Callable[_Arguments, Callable[..., Any]],
) -> Callable[_Arguments, Callable[..., Any]]:
    """Let the functions that `factory` returns be pickled, as the call that made them."""

    @functools.wraps(factory)
    def make(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> Callable[..., Any]:
        function = _Rebuildable(factory(*arguments, **keywords))
        # Look the factory up by name, as pickle will. Copy the arrays, which may change later.
        published = factory.__globals__[factory.__name__]
        function.rebuild = functools.partial(
            published, *copy.deepcopy(arguments), **copy.deepcopy(keywords)
        )
        return function

    return make


class _Rebuildable(functools.partial):  # type: ignore[type-arg]
    """A function that is unpickled by calling `rebuild`."""

    rebuild: Callable[[], Callable[..., Any]]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.rebuild, ()

"""Import a generated module from its source, in a way that other processes can repeat.

Pickle stores a function as the name of its module, and a module that exists only in memory cannot
be found under that name by another process. So this one is pickled as its source, and its public
functions as attributes of it.
"""

import functools
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

#: A worker receives the same source with every task, and compiles it only once. A few are kept
#: because each may be large.
_REMEMBERED_MODULES = 4


class GeneratedModule(ModuleType):
    """A module made by running generated source. It can be pickled, and so can its functions."""

    def __init__(self, source: str) -> None:
        super().__init__("phase_model")
        self.__source = source
        namespace = vars(self)
        exec(compile(source, "<phase_model>", "exec"), namespace)
        for name, value in list(namespace.items()):
            if isinstance(value, FunctionType) and not name.startswith("_"):
                namespace[name] = _ModuleFunction.of(self, name, value)

    def __reduce__(self) -> tuple[Callable[[str], ModuleType], tuple[str]]:
        """Pickle the module as its source."""
        return _unpickled_module, (self.__source,)


class _ModuleFunction(functools.partial[Any]):
    """A public function of a `GeneratedModule`, with the original's name and docstring."""

    _home: tuple[GeneratedModule, str]

    @classmethod
    def of(cls, module: GeneratedModule, name: str, function: FunctionType) -> "_ModuleFunction":
        wrapper = cls(function)
        functools.update_wrapper(wrapper, function)
        wrapper._home = module, name
        return wrapper

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, self._home

    def __repr__(self) -> str:
        return repr(self.func)


@functools.lru_cache(maxsize=_REMEMBERED_MODULES)
def _unpickled_module(source: str) -> ModuleType:
    return GeneratedModule(source)

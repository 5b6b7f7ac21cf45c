"""Paste the code of `symred.export.runtime` into generated modules, which need only numpy.

In a template, ``{{ paste("checks", "_number", "_checked_order") }}`` gives the source of those
top-level definitions of `runtime/checks.py`, together with every definition that they use, from
that file or from another one in `runtime`. Each definition is pasted once in a module, however
often it is asked for. The imports that the pasted code needs join those at the top of the module.

Type annotations are left out of the copy, so they may use anything. Apart from them, code in
`runtime` must follow these rules:

- It imports libraries as ``import name``, and its neighbours as ``from symred.export.runtime.file
  import _name``. Only numpy and the standard library may be imported at the top of a file.
- Its top-level names start with an underscore and are unique among the files of one module.
- It never reads the constants of the generated module, such as ``ORDER``; templates pass them in.
"""

import ast
import re
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from symred.export.plain import WIDTH
from symred.export.templates import Folder, render_template

_RUNTIME = "symred.export.runtime"
#: The imports at the top of a generated module: the standard library's, and then numpy.
_IMPORT_BLOCK = re.compile(r"^(?:((?:import \w+\n)+)\n)?import numpy as np\n", re.MULTILINE)
_NUMPY = "import numpy as np"
_TYPE_COMMENT = re.compile(r" +# type: ignore.*")


def render_module(template: str, context: Mapping[str, object], folder: Folder | None) -> str:
    """Render the template of a Python module, with the function `paste` among its variables."""
    paster = _Paster()
    source = render_template(template, {**context, "paste": paster.paste}, folder)
    return paster.with_imports(source)


class _Definition(NamedTuple):
    """A top-level function, class or constant, without its annotations."""

    source: str
    #: Every name that its code reads, be it local or global.
    reads: frozenset[str]


class _File(NamedTuple):
    """The top level of one file of `runtime`. Each table is by the name that gets defined."""

    definitions: dict[str, _Definition]
    #: The file of `runtime` that each imported name comes from.
    neighbours: dict[str, str]
    #: The statement that imports each library.
    libraries: dict[str, str]


class _Paster:
    """Remembers what one module has received so far."""

    def __init__(self) -> None:
        self._origins: dict[str, str] = {}
        self._imports: set[str] = set()
        self._first_paste = ""

    def paste(self, file: str, *names: str) -> str:
        """Return the source of these definitions and of all that they use, unless it is there."""
        wanted: dict[str, set[str]] = {}
        for name in names:
            self._collect(file, name, wanted)
        sources = [
            definition.source
            for each in _in_import_order(file)
            for name, definition in _read(each).definitions.items()
            if name in wanted.get(each, ())
        ]
        text = "\n\n\n".join(sources)
        self._first_paste = self._first_paste or text
        return text

    def with_imports(self, source: str) -> str:
        """Return the module with the imports that the pasted code needs."""
        if not self._first_paste:
            return source
        # A paste of definitions that were all there already leaves only blank lines.
        source = re.sub("\n\n\n\n+", "\n\n\n", source).rstrip("\n") + "\n"
        first_paste = max(0, source.find(self._first_paste))
        if block := _IMPORT_BLOCK.search(source, 0, first_paste):
            start, end = block.span()
            present = (block[1] or "").splitlines()
        else:  # a user's template that imports in another way
            start, end, present = first_paste, first_paste, []
        standard = "".join(f"{line}\n" for line in sorted({*present, *self._imports} - {_NUMPY}))
        imports = f"{standard}\n{_NUMPY}\n".lstrip("\n")
        return source[:start] + imports + source[end:]

    def _collect(self, file: str, name: str, wanted: dict[str, set[str]]) -> None:
        """Add a definition and those that it uses to `wanted`, which lists names by file."""
        definitions, neighbours, libraries = _read(file)
        if name in neighbours:
            self._collect(neighbours[name], name, wanted)
        elif name in libraries:
            self._imports.add(libraries[name])
        elif name not in definitions:
            raise LookupError(f"paste: {file!r} does not define {name!r}")
        elif name not in self._origins:
            self._origins[name] = file
            wanted.setdefault(file, set()).add(name)
            for used in definitions[name].reads & {*definitions, *neighbours, *libraries}:
                self._collect(file, used, wanted)
        elif self._origins[name] != file:
            raise LookupError(f"paste: {file!r} and {self._origins[name]!r} both define {name!r}")


def _in_import_order(file: str) -> list[str]:
    """List a file after all those that it imports, directly or not."""
    earlier = [
        each for other in _read(file).neighbours.values() for each in _in_import_order(other)
    ]
    return list(dict.fromkeys([*earlier, file]))


@cache
def _read(file: str) -> _File:
    """Split a file of `runtime`, such as "checks" or "formula.common", into its definitions."""
    path = files("symred.export").joinpath("runtime", *f"{file.replace('.', '/')}.py".split("/"))
    if not path.is_file():
        raise LookupError(f"paste: there is no {file!r}")
    text = path.read_text(encoding="utf-8")
    lines, statements = text.splitlines(), ast.parse(text).body
    # Every edit keeps the number of lines, so that the positions in the tree stay valid.
    edited: list[str | None] = [_TYPE_COMMENT.sub("", line) for line in lines]
    found = _File({}, {}, {})
    for statement in statements:
        match statement:
            case ast.Import(names=[alias]):
                found.libraries[alias.asname or alias.name] = ast.unparse(statement)
            case ast.ImportFrom(module=str(module)) if module.startswith(f"{_RUNTIME}."):
                for alias in statement.names:
                    found.neighbours[alias.name] = module.removeprefix(f"{_RUNTIME}.")
            case (
                ast.FunctionDef(name=name)
                | ast.ClassDef(name=name)
                | ast.Assign(targets=[ast.Name(id=name)])
                | ast.AnnAssign(target=ast.Name(id=name))
            ):
                _remove_annotations(statement, lines, edited)
                kept = edited[_first_line(statement, lines) : statement.end_lineno]
                source = "\n".join(line for line in kept if line is not None)
                source = re.sub(r"\n{3,}", "\n\n", source).rstrip("\n")
                found.definitions[name] = _Definition(source, frozenset(_names_read(statement)))
    return found


def _first_line(statement: ast.stmt, lines: list[str]) -> int:
    """Return the index of the line on which a definition starts, with decorators and comments."""
    first = min(node.lineno for node in (statement, *getattr(statement, "decorator_list", ()))) - 1
    while first and lines[first - 1].startswith("#"):
        first -= 1
    return int(first)


def _remove_annotations(statement: ast.stmt, lines: list[str], edited: list[str | None]) -> None:
    """Remove annotations from the tree and from `edited`, where a deleted line becomes None."""
    for node in ast.walk(statement):
        if isinstance(node, ast.FunctionDef):
            first = node.lineno - 1
            last = next(i for i in range(first, len(lines)) if (edited[i] or "").endswith(":"))
            edited[first : last + 1] = [_plain_signature(node), *[None] * (last - first)]
        elif isinstance(node, ast.AnnAssign):
            first, last = node.lineno - 1, (node.annotation.end_lineno or node.lineno) - 1
            _, equals, value = (edited[last] or "").partition(" = ")
            assignment = f"{' ' * node.col_offset}{ast.unparse(node.target)} = {value}"
            edited[first : last + 1] = [assignment if equals else None, *[None] * (last - first)]
            node.annotation = ast.Constant(None)


def _plain_signature(function: ast.FunctionDef) -> str:
    """Remove the annotations of a function from its tree, and return its `def` line."""
    function.returns = None
    for argument in ast.walk(function.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    margin, arguments = " " * function.col_offset, ast.unparse(function.args).replace("'", '"')
    line = f"{margin}def {function.name}({arguments}):"
    if len(line) <= WIDTH:
        return line
    return f"{margin}def {function.name}(\n{margin}    {arguments}\n{margin}):"


def _names_read(statement: ast.stmt) -> Iterator[str]:
    for node in ast.walk(statement):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            yield node.id

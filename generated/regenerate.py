"""Rewrites the gallery: `python generated/regenerate.py`."""

import contextlib
import io
import re
import shlex
from pathlib import Path

from symred.cli.main import main

FOLDER = Path(__file__).resolve().parent

#: Each file, and the arguments of `symred` that print it. All are exact, so that no digit
#: depends on the machine.
GALLERY = {
    "chain.txt": "derive chain:3 --classify",
    "chain.tex": "derive chain:3 --format latex --standalone",
    "chain.json": "derive chain:3 --amplitudes --format json",
    "chain.csv": "derive chain:3 --format csv",
    "chain.py": "derive examples/chain.toml --symbolic --order 4 --format numpy",
    "chain_amplitudes.tex": "derive chain:3 --content amplitudes --format latex --standalone",
    "chain_modes.tex": "derive chain:3 --order 5 --form staged --content modes"
    " --format latex --standalone",
    "chain_order_3.tex": "derive chain:3 --order 3 --form complex --format latex --standalone",
    "diffusive_pair.tex": "derive examples/diffusive_pair.toml --symbolic --order 4"
    " --set omega_2=omega_1 --content equations --format latex --standalone",
    "diffusive_pair.py": "derive examples/diffusive_pair.toml --symbolic --order 4 --format numpy",
    "star.tex": "derive examples/star.toml --symbolic --format latex --standalone --two-column",
    "star_hypergraph.txt": "derive examples/star.toml --symbolic --order 3 --content hypergraph",
    "star.py": "derive examples/star.toml --symbolic --order 3 --format numpy",
    "three_body.tex": "derive examples/three_body.toml --symbolic --classify"
    " --format latex --standalone",
    "three_body.py": "derive examples/three_body.toml --symbolic --format numpy",
    "formula.tex": "formula --order 3 --format latex --standalone",
    "formula.py": "formula --order 3 --format numpy",
    "mean_field.tex": "formula --order 4 --mean-field --format latex --standalone",
    "mean_field.py": "formula --order 4 --mean-field --format numpy",
    "paper.tex": "",  # examples/paper.tex, with what its commands write
}
#: In that paper: a command, the file that it writes, and the line that reads the file.
INPUT = re.compile(r"^% symred (.*) -o (\w+)\.tex\n\\input\{\2\}\n", re.MULTILINE)
#: In that paper: a command that draws a figure, and the figure's file.
FIGURE = re.compile(r"^% symred (.*) --plot (\w+\.pdf)\n", re.MULTILINE)


def generate(name: str) -> bytes:
    """What this file of the gallery should hold."""
    if GALLERY[name]:
        return printed(GALLERY[name]).encode()
    _, source = (FOLDER.parent / "examples" / name).read_text(encoding="ascii").split("\n", 1)
    return INPUT.sub(lambda match: printed(f"{match[1]} --format latex"), source).encode()


def draw_figures(folder: Path) -> None:
    """Write the paper's figures. Their bytes depend on the version of matplotlib."""
    source = (FOLDER.parent / "examples" / "paper.tex").read_text(encoding="ascii")
    for arguments, name in FIGURE.findall(source):
        printed(f"{arguments} --plot {shlex.quote(str(folder / name))}")


def printed(arguments: str) -> str:
    """The output of `symred` with these arguments."""
    with contextlib.chdir(FOLDER.parent), contextlib.redirect_stdout(io.StringIO()) as output:
        if main(shlex.split(arguments)) != 0:
            raise SystemExit(f"cannot run symred {arguments}")
    return output.getvalue()


if __name__ == "__main__":
    for name in GALLERY:
        (FOLDER / name).write_bytes(generate(name))
    draw_figures(FOLDER)

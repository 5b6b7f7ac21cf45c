import pytest

from generated.regenerate import FOLDER, GALLERY, draw_figures, generate


@pytest.mark.parametrize("name", GALLERY)
def test_the_gallery_is_fresh(name):
    fresh = (FOLDER / name).read_bytes().replace(b"\r\n", b"\n") == generate(name)
    assert fresh, "run: python generated/regenerate.py"


@pytest.mark.parametrize("name", [name for name in GALLERY if name.endswith(".tex")])
def test_its_documents_compile(pdflatex, name):
    assert pdflatex((FOLDER / name).read_text()) < 20


@pytest.mark.parametrize("name", [name for name in GALLERY if name.endswith(".py")])
def test_its_modules_are_clean(lint, name):
    lint((FOLDER / name).read_text(encoding="utf-8"))


@pytest.mark.slow
def test_the_commands_in_its_paper_draw_its_figures(tmp_path):
    draw_figures(tmp_path)
    drawn = {path.name for path in tmp_path.iterdir()}
    assert drawn == {path.name for path in FOLDER.glob("*.pdf")} != set()


def test_it_is_small_and_has_no_strays():
    files = [
        path
        for path in FOLDER.iterdir()
        if path.suffix in {name[name.index(".") :] for name in GALLERY}
    ]
    assert {path.name for path in files} == {*GALLERY, "regenerate.py"}
    assert sum(path.stat().st_size for path in files) < 2_000_000

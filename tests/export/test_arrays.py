import io
import sys
import time

import numpy as np
import pytest

import symred
from symred.cli.main import main

CHAIN = "examples/chain.toml"


@pytest.mark.parametrize("options", [{}, {"exact": True, "normal_form": True}])
def test_the_archive_holds_every_term(tmp_path, options):
    result = symred.derive(CHAIN, 1 if options else 2, amplitudes=True, **options)
    result.save(tmp_path / "chain.npz")
    with np.load(tmp_path / "chain.npz") as archive:
        assert (list(archive["nodes"]), archive["format"]) == (["1", "2", "3"], 1 + bool(options))
        assert archive["omega"][2] == 0.8
        for quantity in ["phase", "amplitude", "shift"][: 2 + bool(options)]:
            names = ("node", "order", "axes", "indices", "cos", "sin")
            rows = zip(*(archive[f"{quantity}_{name}"] for name in names), strict=True)
            terms = result.terms(**{} if quantity == "phase" else {quantity: True})
            for (k, n, axes, indices, *parts), term in zip(rows, terms, strict=True):
                mode = tuple((str(j + 1), i) for j, i in zip(axes, indices, strict=True) if i)
                assert (str(k + 1), n, mode) == term[:3]
                assert parts == pytest.approx([float(term.cos), float(term.sin)], rel=1e-12)


def test_the_same_bytes_at_any_time_and_through_a_pipe(tmp_path, monkeypatch):
    assert main(["derive", CHAIN, "-o", str(tmp_path / "chain.npz")]) == 0
    monkeypatch.setattr(time, "time", lambda: 1e9)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO()))
    assert main(["derive", CHAIN, "--format", "npz"]) == 0
    assert sys.stdout.buffer.getvalue() == (tmp_path / "chain.npz").read_bytes()


def test_what_is_not_floats_in_a_file_is_refused(cli, tmp_path, monkeypatch):
    path = tmp_path / "chain.npz"
    assert "has the symbols alpha" in cli("derive", "chain:2", "-o", path).err
    assert "only floats" in cli("derive", CHAIN, "--digits", 20, "-o", path).err
    assert not path.exists()
    with pytest.raises(symred.InputError, match=r"save\(\)"):
        symred.derive(CHAIN).render("npz")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "with -o" in cli("derive", CHAIN, "--format", "npz").err

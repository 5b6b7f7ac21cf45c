"""One bar on a terminal, lines elsewhere, and no count that starts again."""

import sys

import pytest

from symred.support import feedback


@pytest.fixture
def shown(monkeypatch, capsys):
    monkeypatch.setattr(feedback, "_QUIET_SECONDS", 0)

    def run(is_terminal):
        monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
        with feedback.displayed():
            for _ in feedback.progress(range(3), "pieces", 3):
                assert list(feedback.progress("ab", "orders", 2)) == ["a", "b"]
        return capsys.readouterr().err

    return run


def test_only_the_outermost_work_is_logged(shown):
    assert shown(False).splitlines() == [f"symred: pieces: {n} of 3" for n in (1, 2, 3)]


def test_a_terminal_gets_one_bar_with_the_time_left(shown):
    text = shown(True)
    assert "\rsymred: pieces   0% |" in text
    assert " left" in text
    assert "orders" not in text
    assert "\n" not in text

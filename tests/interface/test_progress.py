"""One bar on a terminal, lines elsewhere, and no count that starts again."""

import sys
import time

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


def wait_for(text, capsys):
    """What standard error has got by the time that the text appears in it."""
    seen, deadline = "", time.monotonic() + 60
    while text not in seen and time.monotonic() < deadline:
        time.sleep(0.005)
        seen += capsys.readouterr().err
    assert text in seen
    return seen


@pytest.fixture
def quick_heartbeat(monkeypatch):
    monkeypatch.setattr(feedback, "_HEARTBEAT_SECONDS", 0)
    monkeypatch.setattr(feedback, "_TICK_SECONDS", 0.01)


def test_the_heartbeat_names_the_innermost_stage(quick_heartbeat, capsys):
    with feedback.displayed(), feedback.stage("deriving"):
        with feedback.stage("finding the cycle"):
            wait_for("symred: still working: finding the cycle (", capsys)
        wait_for("symred: still working: deriving (", capsys)


def test_a_slow_item_of_a_count_gets_a_heartbeat(quick_heartbeat, capsys):
    with feedback.displayed():
        for _ in feedback.progress(range(2), "pieces", 2):
            wait_for("still working: pieces", capsys)


def test_a_terminal_keeps_no_heartbeat(quick_heartbeat, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with feedback.displayed():
        text = wait_for("still working", capsys)
    text += capsys.readouterr().err
    assert "\n" not in text
    assert text.endswith(" " * len("symred: still working (0 s)") + "\r")


def test_a_command_that_never_mentions_progress_shows_it(quick_heartbeat, capsys, monkeypatch):
    from symred.cli import main, show

    def run(_):
        wait_for("still working: show", capsys)
        return 0

    monkeypatch.setattr(show, "run", run)
    assert main.main(["show", "chain:2"]) == 0


def test_quick_work_is_silent(capsys, monkeypatch):
    monkeypatch.setattr(feedback, "_HEARTBEAT_SECONDS", 1e9)
    monkeypatch.setattr(feedback, "_TICK_SECONDS", 0.001)
    with feedback.displayed():
        time.sleep(0.02)
    assert capsys.readouterr().err == ""

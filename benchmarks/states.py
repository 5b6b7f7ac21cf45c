"""Locked states: a stability diagram against one command, and rings of two sizes."""

from benchmarks.measure import Figures, best_of_three, command, comparison, scratch

_VALUES = "--set omega=1 --set c=1 --set beta=0 --set alpha=0.5"


@comparison("stability diagram of 101 × 101 points, delayed triangle at order 5, against one point")
def stability_diagram() -> Figures:
    triangle = "complete:3 --at sync --order 5"
    one = _seconds(f"{triangle} --delay 1.2 --epsilon 0.05")
    grid = _seconds(f"{triangle} --delay tau --sweep tau=0:6:101 --epsilon 0:0.1:101")
    return one, grid, "whole commands; the diagram derives once, with the delay as a symbol"


@comparison("series of a twisted state on a ring of 2,000 nodes, against one of 200")
def large_ring() -> Figures:
    small, large = (_seconds(f"ring:{count} --at twist:1") for count in (200, 2000))
    return small, large, "whole commands, with the critical ε of the full equations"


def _seconds(question: str) -> float:
    words = f"states {question} {_VALUES} -o out.json".split()
    return best_of_three(lambda: command("symred", *words, folder=scratch("states"))).seconds

"""Whole commands on spiking, bursting and stiff oscillators, whose cycles are sharp."""

from pathlib import Path

from benchmarks.measure import Words, workload

CASES = Path(__file__).parents[1] / "tests" / "cycles" / "cases"


@workload("two thalamic neurons, the series of synchrony to order 2")
def thalamic_order_2(folder: Path) -> Words:
    return _synchrony("thalamic", 2)


@workload("two thalamic neurons, the series of synchrony to order 4")
def thalamic_order_4(folder: Path) -> Words:
    return _synchrony("thalamic", 4)


@workload("two Traub-Miles neurons, the normal form of one to order 1")
def traub_order_1(folder: Path) -> Words:
    return "derive", CASES / "traub.toml", "--order", 1, "--normal-form", "--node", 1


@workload("two bursting Hindmarsh-Rose neurons, the series of synchrony to order 1")
def burster_order_1(folder: Path) -> Words:
    return _synchrony("burster", 1)


@workload("two stiff Oregonators, the series of synchrony to order 1")
def oregonator_order_1(folder: Path) -> Words:
    return _synchrony("oregonator", 1)


def _synchrony(case: str, order: int) -> Words:
    return "states", CASES / f"{case}.toml", "--at", "sync", "--order", order

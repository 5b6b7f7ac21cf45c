"""Choose the kind of system that simulates a network."""

from symred.network.model import AnyNetwork, Network
from symred.network.substitute import require_values
from symred.numeric.general import General
from symred.numeric.stuart_landau import StuartLandau
from symred.numeric.system import System
from symred.support.feedback import stage


def system_of(network: AnyNetwork) -> System:
    """Return the network ready to be simulated, or refuse it if it still has symbols."""
    require_values(network)
    if isinstance(network, Network):
        return StuartLandau(network)
    with stage("finding the cycles and their phases"):
        return General(network)

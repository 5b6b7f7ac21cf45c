"""Evaluate the terms of a formula's JSON, with nothing but numpy."""

import numpy as np

FUNCTIONS = {name: getattr(np, name) for name in ("exp", "conj", "sin", "cos", "sqrt", "pi")}
FUNCTIONS |= {"re": np.real, "im": np.imag, "I": 1j}


def laplacian(K):
    return K - np.diag(K.sum(axis=0))


def namespace(document, case, phi, **parameters):
    """The value of every name in a formula. Each node index has an axis, and k the first."""
    size, order = len(phi), document["order"]
    names = FUNCTIONS | {"alpha": case.alpha}
    if document["mean_field"]:
        names |= {f"Z_{m}": np.exp(1j * m * phi).mean() for m in range(1, order + 1)}
        for m in range(1, order + 1):
            names |= {f"R_{m}": abs(names[f"Z_{m}"]), f"Theta_{m}": np.angle(names[f"Z_{m}"])}
        names |= {"K": case.K.sum(axis=0)[0], "c": 0.6, "beta": case.lag, "phi_k": phi}
    else:
        indices = ["k", *document["phase"][-1]["sum"]]
        grids = dict(zip(indices, np.indices([size] * len(indices), sparse=True), strict=True))
        for j, grid in grids.items():
            names |= {f"phi_{j}": phi[grid], f"omega_{j}": np.broadcast_to(case.omega, size)[grid]}
            for k in grids:
                names[f"K_{j}{k}"] = case.K[grid, grids[k]]
                names[f"L_{j}{k}"] = laplacian(case.K)[grid, grids[k]]
                has_self_links = document["diffusive"] and "delay" not in document
                link = names[f"{'L' if has_self_links else 'K'}_{j}{k}"]
                names |= {f"c_{j}{k}": abs(link), f"beta_{j}{k}": np.angle(link)}
                if "beta" in document.get("values", {}):
                    names[f"c_{j}{k}"] = np.real(link * np.exp(-1j * case.lag))
    names |= parameters
    for name, text in document["definitions"]:
        names[name] = eval(text, names)
    return names


def term_values(document, case, phi, **parameters):
    """(order, value at each node) of every term of the JSON, summed over all indices by force."""
    size, names = len(phi), namespace(document, case, phi, **parameters)
    for term in document["phase"]:
        value = eval(f"{term['coefficient']}*{term['motif']}", names)
        value = value if document.get("form") == "real" else np.imag(value)
        yield term["order"], value.reshape(size, -1).sum(axis=1) if np.ndim(value) else value

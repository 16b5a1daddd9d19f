"""A small design problem of mixed variables."""

from moarchive.problems import Choice, Function, Integer, Real

VARIABLES = {
    "width": Real(1, 5),
    "rate": Real(1e-5, 1, log=True),
    "plies": Integer(2, 16),
    "material": Choice(["steel", "cfrp"]),
}


def beam(width, rate, plies, material):
    density = {"steel": 7.8, "cfrp": 1.6}[material]
    return {
        "mass": density * width * plies,
        "life": width * width * plies * (1 + rate),
        "stress": 1000 / (width * plies),
        "solver": "direct",
    }


def make(function=beam, **options):
    options = {"maximize": ["life"], "constraints": {"stress": (None, 250)}} | options
    return Function(function, VARIABLES, ["mass", "life"], **options)


class Counting:
    """The beam, with a list of its calls. `fault` sees each call first, and may answer instead."""

    def __init__(self, fault=lambda count, design: None):
        self.calls, self.fault = [], fault

    def __call__(self, **design):
        self.calls.append(design)
        return self.fault(len(self.calls), design) or beam(**design)


def designs_of(trials):
    return [{name: trial[name] for name in VARIABLES} for trial in trials]

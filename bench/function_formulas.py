"""The functions of bench/function_problems.py that are not test problems of the package."""

from functools import cache
from math import cos, exp, log10, pi, radians, sqrt

# Each fibre's modulus, price and best angle, and each process's cost, voids and best rate.
FIBRES = {
    "aramid": (2.4, 3.5, 70),
    "glass": (1.0, 1.0, 45),
    "carbon": (4.0, 8.0, 15),
    "flax": (0.5, 0.3, 30),
}
PROCESSES = {"infusion": (6, 0.12, 0.05), "autoclave": (25, 0.03, 5.0), "hand": (0, 0.3, 0.7)}


def welded_beam(weld, length, height, width):
    """A cantilever with 6,000 lb at 14 inches, in the form with two objectives."""
    radius = sqrt((length**2 + (weld + height) ** 2) / 4)
    inertia = sqrt(2) * weld * length * (length**2 / 12 + (weld + height) ** 2 / 4)
    direct, torsion = 6000 / (sqrt(2) * weld * length), 6000 * (14 + length / 2) * radius / inertia
    return {
        "cost": 1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length),
        "deflection": 2.1952 / (height**3 * width),
        "shear": sqrt(direct**2 + torsion**2 + length * direct * torsion / radius),
        "bending": 504000 / (height**2 * width),
        "buckling": 64746.022 * (1 - 0.0282346 * height) * height * width**3,
        "overhang": weld - width,
    }


def speed_reducer(face, module, teeth, length1, length2, shaft1, shaft2):
    """Golinski's gearbox, with the stress in the first shaft as a second objective."""
    pitch = module * teeth
    gears = 0.7854 * face * module**2 * (10 * teeth**2 / 3 + 14.933 * teeth - 43.0934)
    shafts = 0.7854 * (length1 * shaft1**2 + length2 * shaft2**2) + 7.477 * (shaft1**3 + shaft2**3)
    stress = sqrt((745 * length1 / pitch) ** 2 + 1.69e7) / (0.1 * shaft1**3)
    return {
        "weight": gears + shafts - 1.508 * face * (shaft1**2 + shaft2**2),
        "stress": stress,
        "stress1": stress,
        "stress2": sqrt((745 * length2 / pitch) ** 2 + 1.575e8) / (0.1 * shaft2**3),
        "bending": 27 / (face * module * pitch),
        "contact": 397.5 / (face * pitch**2),
        "deflection1": 1.93 * length1**3 / (pitch * shaft1**4),
        "deflection2": 1.93 * length2**3 / (pitch * shaft2**4),
        "aspect": face / module,
        "room1": length1 - 1.5 * shaft1,
        "room2": length2 - 1.1 * shaft2,
    }


def coil_spring(coils, diameter, wire):
    """A compression spring, preloaded with 300 lb and loaded with 1,000."""
    index = diameter / wire
    wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    stiffness = 11.5e6 * wire**4 / (8 * coils * diameter**3)
    stress = 8000 * wahl * diameter / (pi * wire**3)
    return {
        "volume": pi**2 * wire**2 * diameter * (coils + 2) / 4,
        "stress": stress,
        "shear": stress,
        "length": 1000 / stiffness + 1.05 * (coils + 2) * wire,
        "outside": diameter + wire,
        "index": index,
        "travel": 700 / stiffness,
    }


def osy(x1, x2, x3, x4, x5, x6):
    """Osyczka and Kundu's problem, whose front runs along its constraints."""
    distance = 25 * (x1 - 2) ** 2 + (x2 - 2) ** 2 + (x3 - 1) ** 2 + (x4 - 4) ** 2 + (x5 - 1) ** 2
    return {
        "f1": -distance,
        "f2": x1**2 + x2**2 + x3**2 + x4**2 + x5**2 + x6**2,
        "g1": x1 + x2,
        "g2": x2 - x1,
        "g3": x1 - 3 * x2,
        "g4": (x3 - 3) ** 2 + x4,
        "g5": (x5 - 3) ** 2 + x6,
    }


def laminate(thickness, angle, rate, plies, fibre, process):
    """An invented panel. The best angle depends on the fibre, and the best rate of curing on the
    process and the depth. Each part of the front has its own fibre and process."""
    (modulus, price, best_angle), (setup, voids, best_rate) = FIBRES[fibre], PROCESSES[process]
    depth = plies * thickness
    porosity = voids * (1 + thickness**2) + 0.15 * log10(rate * depth / best_rate) ** 2
    alignment = 0.2 + 0.8 * cos(radians(angle - best_angle)) ** 6
    return {
        "log_cost": log10(2 + setup + price * depth + 0.4 * plies),
        "log_compliance": -log10(modulus * alignment * depth * exp(-porosity)),
    }


def crate(length, width, height):
    """A closed box. At a volume of 1, the best of each height has a square base."""
    area = 2 * (length * width + (length + width) * height)
    return {"area": area, "headroom": height, "volume": length * width * height}


def forest(kind, trees, leaves, features, leaf_size, criterion):
    """A forest's error on held-out handwritten digits, and the log of its number of nodes."""
    from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier

    train, test, train_labels, test_labels = digits()
    model = {"random": RandomForestClassifier, "extra": ExtraTreesClassifier}[kind](
        trees,
        max_leaf_nodes=leaves,
        max_features=features,
        min_samples_leaf=leaf_size,
        criterion=criterion,
        random_state=0,
    ).fit(train, train_labels)
    nodes = sum(tree.tree_.node_count for tree in model.estimators_)
    return {"error": 1 - model.score(test, test_labels), "log_nodes": log10(nodes)}


@cache
def digits():
    from sklearn.datasets import load_digits
    from sklearn.model_selection import train_test_split

    images, labels = load_digits(return_X_y=True)
    return train_test_split(images, labels, train_size=900, stratify=labels, random_state=0)

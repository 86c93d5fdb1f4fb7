"""Invented flows on the small railway."""

from ttp_core.graphs import Arc


def dispatchers_plan() -> dict[Arc, int]:
    """A plan that has grown by habit. It is feasible and uses every track, but is far from the cheapest."""
    return {
        ("Ash", "Bay"): 5,
        ("Ash", "Ford"): 3,
        ("Bay", "Cove"): 2,
        ("Bay", "Glen"): 3,
        ("Cove", "Dale"): 5,
        ("Cove", "Ford"): 1,
        ("Dale", "Elm"): 3,
        ("Dale", "Glen"): 2,
        ("Ford", "Cove"): 3,
        ("Ford", "Dale"): 3,
        ("Glen", "Cove"): 1,
        ("Glen", "Elm"): 4,
    }


def grain_plan() -> dict[Arc, int]:
    """Nine wagons from Ash to Elm at harvest. Every route has a full track, yet more could get through."""
    return {
        ("Ash", "Bay"): 6,
        ("Ash", "Ford"): 3,
        ("Bay", "Cove"): 2,
        ("Bay", "Glen"): 4,
        ("Cove", "Dale"): 5,
        ("Cove", "Ford"): 0,
        ("Dale", "Elm"): 6,
        ("Dale", "Glen"): 2,
        ("Ford", "Cove"): 0,
        ("Ford", "Dale"): 3,
        ("Glen", "Cove"): 3,
        ("Glen", "Elm"): 3,
    }

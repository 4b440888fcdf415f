"""Scenarios worth seeing. A test checks that each shows what its name says."""

from braess_core.grid._model.scenario import Scenario

PRESETS = {
    "The worst known case": Scenario(3, 6, (0, 4), (3, 2), b=0.65081426),
    "The smallest grid with a paradox": Scenario(3, 2, (2, 0), (1, 2), b=11 / 29),
    "The smallest square": Scenario(7, 7, (0, 5), (3, 3), b=0.1109),
    "A harmless shortcut": Scenario(6, 3, (1, 1), (4, 2), b=0.1),
    "Linear roads (b = 0)": Scenario(6, 3, (4, 0), (2, 3), b=0),
    "A paradox that vanishes at high demand": Scenario(6, 3, (4, 0), (2, 3), b=0.65, q=1.5),
    "The closed form misleads": Scenario(4, 10, (0, 6), (4, 4), b=0.8442),
    "Where harm is most common, up to 100×100": Scenario(52, 100, (6, 63), (46, 36), b=0.058438),
}
# How to show a preset, where the usual view would miss its point.
PRESET_OPTIONS = {
    "A paradox that vanishes at high demand": "&sweep=q",
    "The closed form misleads": "&view=electrical",
}

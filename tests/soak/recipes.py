"""The recipes of the soak, and their limits once more as numbers for the oracle."""

import math

MASTER_SIZE, PRESET = 30_000, 50_000
LIMITS = {
    "Diameter": (119_900, 120_100),
    "Runout": (0, 150),
    "Height": (49_900, 50_100),
    "Thickness": (29_800, 30_200),
    # A value on a threshold lies in the zone above it.
    "Size": (79_850, 80_149),
    "Near": (99_000, 101_000),
    "Far": (99_000, 101_000),
    "Taper": (0, 50),
    "Rinse": (15, math.inf),
    "Gas": (-math.inf, 10),
    "Oven": (15, 30),
}
"""Lengths are in counts."""

_FOR_EACH_UNIT = {
    "shaft": """
frames:
  diameter: {unit: UNIT, frame: A, axes: 1 + 2}
  runout: {unit: UNIT, frame: B, axes: 3}
steps:
  - start: runout
  - wait: 40 ms
  - pause: [diameter, runout]
  - measure:
      Diameter: {frame: diameter, nominal: 12 mm, tolerance: 10 um}
      Runout: {frame: runout, mode: peak-to-peak, max: 15 um}
finally:
  - resume: [diameter, runout]
""",
    "master": """
frames: {plate: {unit: UNIT, frame: C, axes: 4 + 5}}
steps:
  - master: {Correction: {frame: plate, size: 3 mm, max_drift: 1 um}}
""",
    "plate": """
frames: {plate: {unit: UNIT, frame: C, axes: 4 + 5}}
mastering: {max_parts: 40}
steps:
  - wait_until: {frame: plate, settles: 1 um, for: 20 ms, timeout: 1 s}
  - measure:
      Thickness: {frame: plate, nominal: 3 mm, tolerance: 20 um, samples: 2}
""",
    "pin": """
frames:
  pin: {unit: UNIT, frame: D, axes: 6, comparator: {thresholds: [7.985 mm, 7.995 mm, 8.005 mm, 8.015 mm]}}
steps:
  - pause: pin
  - measure:
      Size: {frame: pin, zones: [1, 2, 3]}
""",
    "step": """
frames: {step: {unit: UNIT, frame: E, axes: 7}}
steps:
  - preset: {step: 5 mm}
  - wait: 40 ms
  - measure:
      Height: {frame: step, nominal: 5 mm, tolerance: 10 um}
""",
    "washed": """
frames:
  near: {unit: UNIT, frame: F, axes: 8}
  far: {unit: UNIT, frame: G, axes: 9}
steps:
  - measure:
      Near: {frame: near, nominal: 10 mm, tolerance: 100 um}
      Far: {frame: far, nominal: 10 mm, tolerance: 100 um}
      Oven: {meter: Oven.Channel1, min: 15 °C, max: 30 °C}
      Taper: {expression: abs(Near - Far), max: 5 um}
""",
}
_BATH = """
steps:
  - measure:
      Rinse: {meter: Rinse.Resistivity, min: 15 MΩ·cm}
      Gas: {meter: Gas.Concentration, max: 10 ppm, retries: 1}
schedule: {every: 250 ms}
"""


def recipes_for(units):
    texts = {f"{kind}-{unit}": text.replace("UNIT", unit) for unit in units for kind, text in _FOR_EACH_UNIT.items()}
    return texts | {"bath": _BATH, "nothing": "steps: [{wait: 0 s}]"}


def around_limits(random, name, step=1):
    """A third are bad, mostly by the least that can be measured, and many of the good ones lie on a limit."""
    low, high = LIMITS[name]
    limit, outward = random.choice([edge for edge in ((low, -1), (high, 1)) if edge[0] and math.isfinite(edge[0])])
    steps = random.choice((0, 0, -1, 1, 1, random.randint(2, 9), *(-random.randint(2, 9) for _ in range(3))))
    return round(limit + outward * steps * step, 1)

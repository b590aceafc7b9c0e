version: 1
name: thickness
description: Thickness of a plate between two gauges

frames:
  plate: {unit: G1, frame: C, axes: 4 + 5}

# Nothing passes until thickness-master has run, nor once that is too long ago.
mastering: {max_age: 8 h, max_parts: 500}

steps:
  - wait_until: {frame: plate, settles: 1 um, for: 100 ms, timeout: 2 s}
  - measure:
      Thickness: {frame: plate, nominal: 3 mm, tolerance: 20 um, warn_tolerance: 15 um, samples: 4}

statistics: {subgroup: 5, alarm: [2, 3]}

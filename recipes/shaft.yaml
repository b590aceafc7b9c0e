version: 1
name: shaft
description: Diameter and runout of a turned shaft

# The frames that a run owns. What is stated is applied to the unit; the rest is left alone.
frames:
  diameter:
    unit: G1
    frame: A
    axes: 1 + 2                 # two gauges, facing each other
    comparator: {set: 1, thresholds: [11.99 mm, 12.01 mm]}
  runout: {unit: G1, frame: B, axes: 3}

steps:
  - start: [runout]             # peak hold starts afresh
  - wait: 500 ms                # at least one turn of the shaft
  - pause: [diameter, runout]   # freezes values and peaks while they are read
  - measure:
      Diameter: {frame: diameter, nominal: 12 mm, tolerance: 10 um, warn_tolerance: 8 um}
      Runout: {frame: runout, mode: peak-to-peak, max: 15 um}

# Runs once at the end, also after an error or an abort.
finally:
  - resume: [diameter, runout]

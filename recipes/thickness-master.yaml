version: 1
name: thickness-master
description: Masters the thickness gauges on a 3 mm gauge block

frames:
  plate:
    unit: G1
    frame: C
    axes: 4 + 5
    axis_settings:
      4: {resolution: 0.1 um, direction: normal}
      5: {resolution: 0.1 um, direction: normal}

steps:
  - wait_until: {frame: plate, settles: 1 um, for: 100 ms, timeout: 2 s}
  # A larger correction means dirt, a loose gauge or the wrong master, and is refused.
  - master:
      Correction: {frame: plate, size: 3 mm, max_drift: 30 um}

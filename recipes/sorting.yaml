version: 1
name: sorting
description: Sorts pins into three size classes

frames:
  pin:
    unit: G1
    frame: D
    axes: 6
    comparator:
      thresholds: [7.985 mm, 7.995 mm, 8.005 mm, 8.015 mm]
      classes: [Under, Small, Medium, Large, Over]

steps:
  - pause: pin
  # The result gives the zone and its class, which tell the PLC which bin to open.
  - measure:
      Size: {frame: pin, zones: [Small, Medium, Large]}

finally:
  - resume: pin

version: 1
name: washed-shaft
description: A shaft after washing, corrected to 20 °C, with the rinse water it came from

frames:
  near: {unit: G1, frame: E, axes: 1 + 2}
  far: {unit: G1, frame: F, axes: 7 + 8}

steps:
  - measure:
      Near: {frame: near}
      Far: {frame: far}
      Temperature: {meter: Oven.Channel1, min: 15 °C, max: 30 °C}
      Rinse: {meter: Rinse.Resistivity, min: 15 MΩ·cm}
      Diameter:
        expression: Near / (1 + 11.5e-6 / °C * (Temperature - 20 °C))
        nominal: 12 mm
        tolerance: 10 um
      Taper: {expression: abs(Near - Far), max: 5 um}

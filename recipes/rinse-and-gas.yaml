version: 1
name: rinse-and-gas
description: Rinse water and gas, every ten minutes and at the start of each shift

steps:
  - measure:
      Resistivity: {meter: Rinse.Resistivity, min: 15 MΩ·cm, warn_min: 16 MΩ·cm, samples: 3, interval: 100 ms}
      # A reading far below zero is a sensor that has drifted, not clean air.
      Gas: {meter: Gas.Concentration, min: -10 ppm, max: 10 ppm, retries: 1}
      GasAlarm: {meter: Gas.Alarm1, max: 0}

schedule:
  - every: 10 min
  - cron: "55 5,13,21 * * mon-fri"

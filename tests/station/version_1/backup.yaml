# A unit's backup as version 1 wrote it, cut down to one of each entry. Every later gaugectl must read this.
version: 1
origin:
  unit: "G1"
  model: "MGS Interface module MG80-EI"
  serial_number: "51000001"
  revision: "1.1"
length_unit: mm
axes:
  1: {resolution: 0.5 um, reversed: true, reference_use: false, master_preset: 3 mm}
frames:
  A:
    axes: 1 + 2
    mode: peak-to-peak
    preset: 12 mm
    paused: false
    comparator:
      set: 1
      levels: 2
      thresholds:
        1: [11.99 mm, 12.01 mm, 0 mm, 0 mm]
io:
  1:
    inputs: [Reset, None, None, None, None, None, None, None]
    outputs: [None, None, None, None, None, None, None, None]

version: 1
extends: common/73vr.yaml
model: 73VR3100
points:
  Channel#:
    input: 1
    count: 64
    type: int16
    # Percentages and temperatures come times 100; counts come as they are.
    types:
      int16: {scale: 0.01}
      uint16: {scale: 1}
      float32: {address: 257, scale: 0.01}
      int32: {address: 257, scale: 1}
      uint32: {address: 257, scale: 1}
    description: "Measured channel #"
  Computed#: {input: 385, type: float32, scale: 0.01, count: 64, description: "Computed channel #"}
  Input#: {discrete: 1, count: 64, purpose: status, description: "Trigger or contact input #"}
  Logic#: {discrete: 257, count: 64, purpose: status, description: "Computed digital channel #"}
  Output#:
    coil: 1
    count: 256
    access: read-write
    purpose: status
    description: "Output #. One that an alarm drives stays on while the alarm lasts"

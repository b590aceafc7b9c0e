version: 1
extends: common/73vr21xx.yaml
model: 73VR2104
points:
  Channel#: {input: 1, type: float32, count: 4, description: "Measured channel #"}
  ContactInput: {discrete: 5, purpose: status, description: Contact input}
variants:
  v2:
    Computed#: {input: 25, type: float32, scale: 0.01, count: 12, description: "Computed channel #"}
    Logic#: {discrete: 13, count: 12, purpose: status, description: "Computed digital channel #"}

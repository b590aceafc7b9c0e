version: 1
extends: common/73vr21xx.yaml
model: 73VR2110
points:
  Channel#: {input: 1, type: float32, count: 10, description: "Measured channel #"}
  ContactInput: {discrete: 11, purpose: status, description: Contact input}

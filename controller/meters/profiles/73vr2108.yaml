version: 1
extends: common/73vr21xx.yaml
model: 73VR2108
points:
  Channel#: {input: 1, type: float32, count: 8, description: "Measured channel #"}
  ContactInput: {discrete: 9, purpose: status, description: Contact input}

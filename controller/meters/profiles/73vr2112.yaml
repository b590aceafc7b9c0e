version: 1
extends: common/73vr21xx.yaml
model: 73VR2112
points:
  Channel#: {input: 1, type: float32, count: 12, description: "Measured channel #"}
  ContactInput: {discrete: 13, purpose: status, description: Contact input}

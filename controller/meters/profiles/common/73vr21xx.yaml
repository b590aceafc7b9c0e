# What the 73VR2102 to 73VR2112 share.
version: 1
extends: 73vr.yaml
points:
  AlarmOutput: {coil: 1, purpose: status, description: Alarm output terminal}
  Trigger: {discrete: 1, purpose: status, description: Trigger input}
default_variant: v3
variants:
  # The manual has V3's computed channels at 25 in one table, and at 49 in another.
  v3:
    Computed#: &computed {input: 25, type: float32, scale: 0.01, count: 12, description: "Computed channel #"}
    Logic#: &logic {discrete: 14, count: 12, purpose: status, description: "Computed digital channel #"}
  v3-49:
    Computed#: {<<: *computed, input: 49}
    Logic#: *logic

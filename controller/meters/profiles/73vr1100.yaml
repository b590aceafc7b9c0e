version: 1
extends: common/73vr.yaml
model: 73VR1100
order: CDAB

# Each variant is named for its measured and its computed pens. There are 64 pens in all at a storing interval
# of 100 ms, and 128 at 500 ms or more.
variants:
  64-0:
    Channel#: &channel
      input: 1
      step: 2
      count: 64
      types: {float32: {scale: 1}, int32: {}, uint32: {}, int16: {}, uint16: {}}
      description: "Measured pen #"
    Input#: &input {discrete: 1, count: 64, purpose: status, description: "Digital value of measured pen #"}
    Channel#Relay1: &relay {coil: 1, step: 4, count: 64, purpose: status, description: "An alarm relay of pen #"}
    Channel#Relay2: {<<: *relay, coil: 2, count: 64}
    Channel#Relay3: {<<: *relay, coil: 3, count: 64}
    Channel#Relay4: {<<: *relay, coil: 4, count: 64}
    AlarmOutput: &alarm {coil: 257, purpose: status, description: Alarm output terminal}
  32-32:
    Channel#: {<<: *channel, count: 32}
    Input#: {<<: *input, count: 32}
    Channel#Relay1: {<<: *relay, count: 32}
    Channel#Relay2: {<<: *relay, coil: 2, count: 32}
    Channel#Relay3: {<<: *relay, coil: 3, count: 32}
    Channel#Relay4: {<<: *relay, coil: 4, count: 32}
    Computed#: &computed {input: 65, type: float32, scale: 0.01, count: 32, description: "Computed pen #"}
    Logic#: &logic {discrete: 33, count: 32, purpose: status, description: "Digital value of computed pen #"}
    Computed#Relay1: {<<: *relay, coil: 129, count: 32}
    Computed#Relay2: {<<: *relay, coil: 130, count: 32}
    Computed#Relay3: {<<: *relay, coil: 131, count: 32}
    Computed#Relay4: {<<: *relay, coil: 132, count: 32}
    AlarmOutput: {<<: *alarm, coil: 257}
  128-0:
    Channel#: {<<: *channel, count: 128}
    Input#: {<<: *input, count: 128}
    Channel#Relay1: {<<: *relay, count: 128}
    Channel#Relay2: {<<: *relay, coil: 2, count: 128}
    Channel#Relay3: {<<: *relay, coil: 3, count: 128}
    Channel#Relay4: {<<: *relay, coil: 4, count: 128}
    AlarmOutput: {<<: *alarm, coil: 513}
  96-32:
    Channel#: {<<: *channel, count: 96}
    Input#: {<<: *input, count: 96}
    Channel#Relay1: {<<: *relay, count: 96}
    Channel#Relay2: {<<: *relay, coil: 2, count: 96}
    Channel#Relay3: {<<: *relay, coil: 3, count: 96}
    Channel#Relay4: {<<: *relay, coil: 4, count: 96}
    Computed#: {<<: *computed, input: 193, count: 32}
    Logic#: {<<: *logic, discrete: 97, count: 32}
    Computed#Relay1: {<<: *relay, coil: 385, count: 32}
    Computed#Relay2: {<<: *relay, coil: 386, count: 32}
    Computed#Relay3: {<<: *relay, coil: 387, count: 32}
    Computed#Relay4: {<<: *relay, coil: 388, count: 32}
    AlarmOutput: {<<: *alarm, coil: 513}
  64-64:
    Channel#: {<<: *channel, count: 64}
    Input#: {<<: *input, count: 64}
    Channel#Relay1: {<<: *relay, count: 64}
    Channel#Relay2: {<<: *relay, coil: 2, count: 64}
    Channel#Relay3: {<<: *relay, coil: 3, count: 64}
    Channel#Relay4: {<<: *relay, coil: 4, count: 64}
    Computed#: {<<: *computed, input: 129, count: 64}
    Logic#: {<<: *logic, discrete: 65, count: 64}
    Computed#Relay1: {<<: *relay, coil: 257, count: 64}
    Computed#Relay2: {<<: *relay, coil: 258, count: 64}
    Computed#Relay3: {<<: *relay, coil: 259, count: 64}
    Computed#Relay4: {<<: *relay, coil: 260, count: 64}
    AlarmOutput: {<<: *alarm, coil: 513}

# What all 73VR recorders share.
version: 1
manufacturer: MG (M-System)
protocols: [modbus-tcp]
numbering: from-1
points:
  EventCounter: {event_counter: true, purpose: status, description: Requests that the recorder has answered}

# A plant file for a real line, to go in /etc/gaugectl. The addresses are from a range kept for examples.
version: 1
name: line-1
timezone: Asia/Tokyo
data: /var/lib/gaugectl
recipes: recipes
retention: 400 d

opcua:
  endpoint: opc.tcp://0.0.0.0:4840

web:
  listen: 127.0.0.1:8080

units:
  G1: {bus: ethernet-ip, host: 192.0.2.11, axes: 8, io: cyclic, interval: 10 ms}

lines:
  rs485: {port: /dev/ttyUSB0, baud: 9600, format: 7E1, protocol: shinko}

meters:
  Rinse: {profile: aer-102-se, line: rs485, address: 1}
  Gas: {profile: ps-7-m, host: 192.0.2.20}
  Oven: {profile: 73vr2112, host: 192.0.2.30, points: {Channel1-12: {unit: °C}}}

# These reach the servers of compose.yaml. Leave them out to keep results on this PC only.
forward:
  postgresql: {host: 127.0.0.1, database: gauges, user: gaugectl, password_env: POSTGRES_PASSWORD}
  mqtt: {host: 127.0.0.1, port: 1883}

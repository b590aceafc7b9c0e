# A gaugectl plant file. `gaugectl check` validates it. Paths are relative to this file.
version: 1
name: line-1
# timezone: Asia/Tokyo        # for schedules and exports; default: this host's
data: data                    # results, users and certificates
recipes: recipes              # every YAML file in this folder is a recipe
# retention: 400 d            # default: keep every result

opcua:
  endpoint: opc.tcp://127.0.0.1:4840    # 0.0.0.0 lets other hosts connect
  allow_insecure: false       # true also offers security policy None
  anonymous: none             # none, observer, operator or engineer

web:                          # leave out for no page
  listen: 127.0.0.1:8080

units:
  # A loopback address, which `gaugectl sim` can serve. For a real unit, write its address.
  G1: {bus: ethernet-ip, host: 127.0.0.1, port: 44818, io: cyclic, interval: 10 ms}
  # G2: {bus: profinet, interface: eth1, station: gauge-2, gsdml: mg80-pn.xml}

# lines:                      # port: a device such as /dev/ttyUSB0 or COM3, or socket://host:port
#   rs485: {port: "socket://127.0.0.1:4001", baud: 9600, format: 7E1, protocol: shinko}

# meters:
#   Rinse: {profile: aer-102-se, line: rs485, address: 1, interval: 1 s}
#   Gas: {profile: ps-7-m, host: 127.0.0.1, port: 5020, address: 20}
#   Oven: {profile: 73vr2112, host: 127.0.0.1, port: 5021, points: {Channel1-12: {unit: °C}}}

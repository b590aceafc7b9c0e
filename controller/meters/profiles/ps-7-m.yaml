version: 1
manufacturer: New Cosmos Electric
model: PS-7-M
protocols: [modbus-rtu, modbus-tcp]
tcp_address: from-ip
numbering: 40001
requests: {gap: 12}
exceptions:
  4: its main unit is off or silent
  7: the request's size is wrong

points:
  Concentration:
    holding: 41039
    coding: ps-7-m-concentration
    uses: [FullScaleCode, Unit]
    sign: Negative
    description: Gas concentration
    invalid_when: &doubts
      SensorFault: sensor-fault
      ConverterBroken: device-fault
      LowFlow1: device-fault
      LowFlow2: device-fault
      WarmingUp: not-measuring
      Testing: not-measuring
      Maintenance1: not-measuring
      Maintenance2: not-measuring
      RemoteMaintenance: not-measuring
  Alarm1: {holding: 40516, bit: 9, condition: gas, invalid_when: *doubts, description: Gas alarm 1}
  Alarm2: {holding: 40516, bit: 8, condition: gas, invalid_when: *doubts, description: Gas alarm 2}

  Status: &status {holding: 40516, purpose: status, description: The whole status word}
  Negative: {<<: *status, bit: 15, description: The concentration is below zero}
  LowFlow1: {<<: *status, bit: 13, condition: fault, description: Low flow 1}
  LowFlow2: {<<: *status, bit: 12, condition: fault, description: Low flow 2}
  ConverterBroken: {<<: *status, bit: 11, condition: fault, description: The converter is broken}
  SensorFault: {<<: *status, bit: 10, condition: fault, description: The sensor is faulty or missing}
  WarmingUp: {<<: *status, bit: 7, description: The detector is warming up}
  RemoteMaintenance:
    <<: *status
    bit: 4
    access: protected
    write_at: 40050
    description: The detector is in remote maintenance and its alarms are suppressed
  Testing: {<<: *status, bit: 2, description: The detector is in test mode and its value is artificial}
  Maintenance2: {<<: *status, bit: 1, description: The detector is in maintenance 2 and its alarms are suppressed}
  Maintenance1: {<<: *status, bit: 0, description: The detector is in maintenance 1 and its alarms are suppressed}
  Flow: {holding: 40001, unit: mL, purpose: status, description: Flow of sampled air}

  # Alarm settings and test mode
  Alarm#Level:
    <<: &percent {access: protected, unit: "%", min: 0, max: 100}
    holding: 40002
    write_at: 40051
    count: 2
    description: "Level of alarm #, of full scale"
  AlarmMode:
    holding: 40004
    write_at: 40053
    access: protected
    choices: {0: high-high, 1: low-low, 2: high-low}
    description: The directions in which the two alarms trip
  Alarm#Delay: {holding: 40005, write_at: 40054, count: 2, access: protected, unit: s, description: "Delay of alarm #"}
  ZeroSuppression: {<<: *percent, holding: 40007, write_at: 40056, description: "Zero suppression, of full scale"}
  TestMode: {holding: 40017, write_at: 40048, type: bool, access: protected, purpose: status, description: Test mode}
  TestConcentration: {<<: *percent, holding: 40018, write_at: 40049, description: "Value in test mode, of full scale"}

  # The sensor
  Gas: {<<: &setting {purpose: setting}, holding: 40009, type: text, length: 4, description: Name of the gas}
  Unit:
    <<: *setting
    holding: 40011
    choices: {0: none, 10: ppm, 20: ppb, 30: "%", 40: "%LEL"}
    description: Unit of the concentration
  FullScaleCode: {<<: *setting, holding: 41040, description: Full scale as the detector codes it}
  FullScale: {<<: *setting, holding: 41040, coding: ps-7-m-full-scale, uses: [FullScaleCode, Unit], description: Full scale}
  SensorSerialNumber: {<<: *setting, holding: 40013, type: text, length: 8, description: Serial number of the sensor}
  SensorOutput: {holding: 40019, scale: 0.01, unit: mA, purpose: status, description: Output of the sensor}
  FValue: {<<: *setting, holding: 40020, scale: 0.01, description: The sensor's f value}
  CalibrationGas: {<<: *setting, holding: 40021, type: text, length: 4, description: Code of the calibration gas}
  CalibrationConcentration: {<<: *percent, holding: 40023, write_at: 40057, description: Strength of the calibration gas}
  LinearisationX#: {<<: *setting, holding: 40025, bits: 8-15, count: 6, unit: "%", description: "Linearisation x #"}
  LinearisationY#: {<<: *setting, holding: 40025, bits: 0-7, count: 6, unit: "%", description: "Linearisation y #"}
  MainSoftware: {<<: *setting, holding: 40031, scale: 0.01, description: Software version of the main unit}
  BaseSoftware: {<<: *setting, holding: 40032, scale: 0.01, description: Software version of the base unit}

  # The network. Read only, since a wrong write would cut the detector off.
  NetworkSettingEnabled: {<<: *setting, holding: 41284, description: Whether network settings may be changed}
  DhcpAddress: {<<: &ip {purpose: setting, type: ip-address}, holding: 41291, description: IP address from DHCP}
  DhcpMask: {<<: *ip, holding: 41293, description: Subnet mask from DHCP}
  DhcpGateway: {<<: *ip, holding: 41295, description: Gateway from DHCP}
  TcpPort: {<<: *setting, holding: 41297, description: Modbus TCP port}
  StaticAddress: {<<: *ip, holding: 41298, description: Fixed IP address}
  StaticMask: {<<: *ip, holding: 41300, description: Fixed subnet mask}
  StaticGateway: {<<: *ip, holding: 41302, description: Fixed gateway}
  AddressMode: {<<: *setting, holding: 41304, choices: {0: dhcp, 1: static}, description: Where its IP address comes from}
  MacAddress: {<<: *setting, holding: 41305, type: mac-address, description: MAC address of the base unit}
  Baud: {<<: *setting, holding: 41308, description: Bits a second on RS-485}
  DataBits: {<<: *setting, holding: 41309, description: Data bits on RS-485}
  StopBits: {<<: *setting, holding: 41310, description: Stop bits on RS-485}
  Parity: {<<: *setting, holding: 41311, description: "Parity on RS-485, as the detector codes it. 0 is none"}
  UnitNumber: {<<: *setting, holding: 41312, description: The number on its address switch}
  NextAddress: {<<: *ip, holding: 41316, description: Fixed IP address after the next power-on}
  NextMask: {<<: *ip, holding: 41318, description: Fixed subnet mask after the next power-on}
  NextGateway: {<<: *ip, holding: 41320, description: Fixed gateway after the next power-on}

actions:
  StartTest:
    holding: 40048
    write: [1, Concentration]
    arguments:
      Concentration: {min: 0, max: 100, description: The artificial value in % of full scale}
    protected: true
    description: Starts test mode for at most 10 minutes. Alarm contacts do operate
  EndTest: {holding: 40048, write: [0], protected: true, description: Ends test mode}
  StartMaintenance: {holding: 40050, write: [1], protected: true, description: Suppresses the alarms until told otherwise}
  StartTimedMaintenance: {holding: 40050, write: [0x11], protected: true, description: Suppresses the alarms for 10 minutes}
  EndMaintenance: {holding: 40050, write: [0], protected: true, description: Ends remote maintenance}

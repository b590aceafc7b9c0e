# Settings described as "digits" are as the display shows them, without the decimal point: the communication
# manual does not say where it goes.
version: 1
manufacturer: Shinko Technos
model: AER-102-SE
protocols: [shinko, modbus-ascii, modbus-rtu]
numbering: from-0
type: int16
requests: {registers: 1}
exceptions:
  0x11: it cannot be set now, as during a calibration
  0x12: someone is in the setting menu at its keypad

points:
  Resistivity: {holding: 0x80, coding: aer-resistivity, uses: [Unit, Range], description: Resistivity of the water}
  Temperature:
    holding: 0x90
    coding: decimal-places
    uses: [TemperatureDecimals]
    unit: °C
    purpose: status
    confirmed: false
    description: Temperature of the water
  Status1: {holding: 0x81, type: uint16, purpose: status, confirmed: false, description: First status word}
  Status2: {holding: 0x91, type: uint16, purpose: status, confirmed: false, description: Second status word}

  # Measuring
  CellConstant: {holding: 0x01, purpose: setting, choices: {0: 0.01/cm}, description: Cell constant of the sensor}
  CellConstantCorrection: {access: read-write, holding: 0x02, description: Cell constant correction (digits)}
  Unit: {access: read-write, holding: 0x03, choices: {0: MΩ·cm, 1: kΩ·cm}, description: Unit of resistivity}
  Range:
    access: read-write
    holding: 0x04
    choices: {0: 0.200 M or 2.00 k, 1: 2.00 M or 20.0 k, 2: 20.00 M or 200.0 k, 3: 100.0 M or 1000 k}
    description: Top of the measuring range
  Clip:
    <<: &resistivity {access: read-write, coding: aer-resistivity, uses: [Unit, Range]}
    holding: 0x0D
    description: Clip value
  ResistivityFilter: {access: read-write, holding: 0x0A, description: Time constant of the resistivity filter (digits)}
  UltrapureValue:
    access: read-write
    holding: 0x0C
    choices: {0: 18.18 M or 181.8 k, 1: 18.23 M or 182.3 k, 2: 18.24 M or 182.4 k}
    description: Resistivity of ultrapure water
  Compensation:
    access: read-write
    holding: 0x20
    choices: {0: pure water, 1: pure water and impurities, 2: coefficient, 3: none}
    description: Temperature compensation
  TemperatureCoefficient: {access: read-write, holding: 0x21, description: Temperature coefficient (digits)}
  ReferenceTemperature: {access: read-write, holding: 0x22, description: Reference temperature (digits)}
  TemperatureDecimals:
    access: read-write
    holding: 0x23
    min: 0
    max: 1
    description: Decimal places of the temperature
  TemperatureFilter: {access: read-write, holding: 0x29, description: Time constant of the temperature filter (digits)}
  TemperatureCalibration: {access: read-write, holding: 0x41, description: Temperature calibration value (digits)}
  SpanCalibration: {access: read-write, holding: 0x44, description: Resistivity span adjustment (digits)}
  CableLength: {access: read-write, holding: 0x46, description: Cable length correction (digits)}
  CableCrossSection: {access: read-write, holding: 0x47, description: Cross-section of the cable (digits)}
  SensorCorrection: {access: read-write, holding: 0x68, description: Correction of the resistivity input (digits)}
  Pt100Wiring: {access: read-write, holding: 0x6F, choices: {0: two-wire, 1: three-wire}, description: Wiring of the Pt100}

  # Keypad and display
  Lock:
    access: read-write
    holding: 0x30
    choices: {0: unlocked, 1: lock 1, 2: lock 2, 3: lock 3}
    description: Setting lock. Under lock 3 most writes are not stored
  BacklightTime: {access: read-write, holding: 0x37, description: Time until the backlight goes off (digits)}
  Backlight:
    access: read-write
    holding: 0x63
    choices: {0: all, 1: resistivity, 2: temperature, 3: indicators, 4: resistivity and temperature, 5: resistivity and indicators, 6: temperature and indicators}
    description: Which displays are lit
  Colour:
    access: read-write
    holding: 0x64
    choices: {0: green, 1: red, 2: orange, 3: by resistivity}
    description: Colour of the resistivity display
  ColourReference: {<<: *resistivity, holding: 0x65, description: Resistivity at which the colour changes}
  BarGraph:
    access: read-write
    holding: 0x66
    choices: {0: nothing, 1: output 1, 2: output 2}
    description: What the bar graph shows
  ColourSpan: {<<: *resistivity, holding: 0x67, description: Width of the colour band}
  UncompensatedDisplay:
    access: read-write
    holding: 0x69
    choices: {0: unlit, 1: reference temperature, 2: measured}
    description: Temperature display without compensation
  User#: {access: read-write, holding: 0x200, count: 10, description: "Free storage #"}

  # Analogue outputs
  Output1Source:
    access: read-write
    holding: 0x31
    choices: {0: resistivity, 1: temperature, 2: EVT1, 3: EVT2, 4: EVT3, 5: EVT4}
    description: What output 1 carries
  Output1High: {access: read-write, holding: 0x32, description: Value at the top of output 1 (digits)}
  Output1Low: {access: read-write, holding: 0x33, description: Value at the bottom of output 1 (digits)}
  Output1InCalibration:
    access: read-write
    holding: 0x10F
    choices: {0: last value, 1: hold value, 2: measured}
    description: Output 1 during calibration
  Output1HoldValue: {access: read-write, holding: 0x110, description: Hold value of output 1 (digits)}
  Output1Zero: {access: read-write, holding: 0x127, description: Zero adjustment of output 1 (digits)}
  Output1Span: {access: read-write, holding: 0x128, description: Span adjustment of output 1 (digits)}
  Output2Source:
    access: read-write
    holding: 0x147
    choices: {0: resistivity, 1: temperature, 2: EVT2, 3: EVT3, 4: EVT4}
    description: What output 2 carries
  Output2High: {access: read-write, holding: 0x148, description: Value at the top of output 2 (digits)}

  # Event outputs. EVT1's first items lie apart from those of EVT2 to EVT4.
  Evt#Action:
    <<: &action
      access: read-write
      description: "What EVT# does. Changing it zeroes its set value"
      choices:
        0: none
        1: resistivity low
        2: resistivity high
        3: temperature low
        4: temperature high
        5: error
        6: fail
        7: input fault alarm
        8: resistivity band
        9: temperature band
    holding: 0x50
    first: 2
    count: 3
  Evt1Action: {<<: *action, holding: 0x05, description: What EVT1 does. Changing it zeroes its set value}
  Evt#Value:
    <<: &event {access: read-write, coding: aer-event, uses: [Evt#Action, Unit, Range]}
    holding: 0x53
    first: 2
    count: 3
    description: Set value of EVT#
  Evt1Value: {<<: *event, holding: 0x06, uses: [Evt1Action, Unit, Range], description: Set value of EVT1}
  Evt1UpperSpan: {<<: *event, holding: 0x07, uses: [Evt1Action, Unit, Range], description: Upper span of EVT1}
  Evt#UpperSpan: {<<: *event, holding: 0x56, first: 2, count: 3, description: Upper span of EVT#}
  Evt1OnDelay: {<<: &seconds {access: read-write, unit: s, min: 0}, holding: 0x08, description: On delay of EVT1}
  Evt#OnDelay: {<<: *seconds, holding: 0x59, first: 2, count: 3, description: On delay of EVT#}
  Evt1OffDelay: {<<: *seconds, holding: 0x09, description: Off delay of EVT1}
  Evt#OffDelay: {<<: *seconds, holding: 0x5C, first: 2, count: 3, description: Off delay of EVT#}
  Evt#ProportionalBand: {<<: *event, holding: 0x10, count: 4, step: 3, description: Proportional band of EVT#}
  Evt#Reset: {access: read-write, holding: 0x11, count: 4, step: 3, description: Manual reset of EVT# (digits)}
  Evt#Cycle: {access: read-write, holding: 0x12, count: 4, step: 3, description: Proportional cycle of EVT# (digits)}
  Evt#OnTime: {access: read-write, holding: 0x48, count: 4, step: 2, description: On time of EVT# while it is active (digits)}
  Evt#OffTime:
    access: read-write
    holding: 0x49
    count: 4
    step: 2
    description: Off time of EVT# while it is active (digits)
  Evt#OutputHigh: {access: read-write, holding: 0x70, count: 4, step: 2, description: Upper output limit of EVT# (digits)}
  Evt#OutputLow: {access: read-write, holding: 0x71, count: 4, step: 2, description: Lower output limit of EVT# (digits)}
  Evt#SpanType:
    access: read-write
    holding: 0x100
    count: 4
    choices: {0: around the middle, 1: from the set value}
    description: How the spans of EVT# lie
  Evt#LowerSpan: {<<: *event, holding: 0x104, count: 4, description: Lower span of EVT#}
  Evt#CycleRange: {access: read-write, holding: 0x129, count: 4, description: Range in which the cycle of EVT# varies (digits)}
  Evt#CycleExtension:
    access: read-write
    holding: 0x12D
    count: 4
    description: Time by which the cycle of EVT# is extended (digits)
  Evt#BandLow: {<<: *event, holding: 0x139, count: 4, description: Lower side of the band of EVT#}
  Evt#BandHigh: {<<: *event, holding: 0x13D, count: 4, description: Upper side of the band of EVT#}
  Evt#Hysteresis: {<<: *event, holding: 0x141, count: 4, description: Hysteresis of the band of EVT#}
  EvtOnInputFault:
    access: read-write
    holding: 0x45
    choices: {0: enabled, 1: disabled}
    description: Event outputs while the input is faulty

  # Input fault alarms: the resistivity fails to move while another output is on, or off
  Evt1FaultWatches:
    access: read-write
    holding: 0x111
    choices: {0: none, 1: EVT2, 2: EVT3, 3: EVT4}
    description: The output that EVT1 watches
  Evt2FaultWatches:
    access: read-write
    holding: 0x112
    choices: {0: EVT1, 1: none, 2: EVT3, 3: EVT4}
    description: The output that EVT2 watches
  Evt3FaultWatches:
    access: read-write
    holding: 0x113
    choices: {0: EVT1, 1: EVT2, 2: none, 3: EVT4}
    description: The output that EVT3 watches
  Evt4FaultWatches:
    access: read-write
    holding: 0x114
    choices: {0: EVT1, 1: EVT2, 2: EVT3, 3: none}
    description: The output that EVT4 watches
  Evt#FaultOnSpan:
    <<: *resistivity
    holding: 0x115
    count: 4
    step: 4
    description: Change that EVT# expects while that output is on
  Evt#FaultOnTime: {access: read-write, holding: 0x116, count: 4, step: 4, description: Time that EVT# allows for it (digits)}
  Evt#FaultOffSpan:
    <<: *resistivity
    holding: 0x117
    count: 4
    step: 4
    description: Change that EVT# expects while that output is off
  Evt#FaultOffTime: {access: read-write, holding: 0x118, count: 4, step: 4, description: Time that EVT# allows for it (digits)}
  FaultTimeUnit: {access: read-write, holding: 0x125, choices: {0: seconds, 1: minutes}, description: Unit of those times}

default_variant: kohm-cm
variants:
  kohm-cm: {}
  # For a meter whose second unit is kΩ·m, as its ranges and ultrapure values suggest.
  kohm-m:
    Unit: {access: read-write, holding: 0x03, choices: {0: MΩ·cm, 1: kΩ·m}, description: Unit of resistivity}

actions:
  ClearKeypadFlag: {holding: 0x7F, write: [1], description: Clears the flag that says a setting changed at the keypad}
  StartTemperatureCalibration: {holding: 0x40, write: [1], description: Enters temperature calibration}
  EndTemperatureCalibration: {holding: 0x40, write: [0], description: Returns to measuring}
  StartSpanCalibration: {holding: 0x42, write: [1], description: Enters resistivity span adjustment}
  EndSpanCalibration: {holding: 0x42, write: [0], description: Returns to measuring}
  StartOutput1ZeroAdjustment: {holding: 0x126, write: [1], description: Enters zero adjustment of output 1}
  StartOutput1SpanAdjustment: {holding: 0x126, write: [2], description: Enters span adjustment of output 1}
  EndOutput1Adjustment: {holding: 0x126, write: [0], description: Returns to measuring}

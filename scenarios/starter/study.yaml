# yaml-language-server: $schema=../../schemas/study.schema.json
# A school's heat and power: what should it build? The figures are round, made-up ones. Units are kW, kWh, hours and kg.
name: School
interestRate: 0.05
units: { cost: EUR, sizes: { pv: m² }, parameters: { gasPrice: EUR/kWh, roofArea: m² } } # labels for the report
parameters: { gasPrice: 0.08, roofArea: 600 } # any number below may be an expression of these, and of the series

# A winter, a mild and a summer day in steps of six hours, and how often each occurs. For a real year, take out `time`
# and name your files: sun: { file: weather.epw, column: ghi }. `hubsweep series FILE` lists a file's columns.
time: { stepHours: 6, typicalPeriods: { steps: 4, weights: [110, 145, 110] } }
series:
  sun: [0, 0.07, 0.08, 0, 0, 0.24, 0.27, 0.01, 0.01, 0.38, 0.43, 0.04] # kW/m²
  air: [-3, -1, 3, 0, 6, 10, 14, 9, 15, 20, 25, 19] # °C
  power: [15, 50, 40, 20, 15, 45, 35, 18, 12, 30, 25, 15] # kW
  heat: 5 + 9 * max(0, 15 - air) # kW

carriers: # each must balance in every step
  electricity: { demand: power, import: { price: 0.27, impacts: { co2: 0.3 } }, export: { price: 0.06 } }
  gas: { import: { price: gasPrice, impacts: { co2: 0.24 } } }
  heat: { demand: heat }

technologies: # the optimiser sizes them: a converter in kW of its input, a store in kWh
  pv: { kind: source, output: electricity, yield: 0.2 * sun, size: { max: roofArea }, investment: { perSize: 250, lifetime: 25 } }
  boiler: { kind: converter, input: gas, outputs: { heat: 0.92 }, investment: { perSize: 120, lifetime: 20 } }
  heatPump: { kind: converter, input: electricity, outputs: { heat: 3 + 0.07 * air }, investment: { perSize: 2600, lifetime: 20 } }
  tank: { kind: storage, carrier: heat, lossPerHour: 0.005, size: { max: 300 }, investment: { perSize: 30, lifetime: 25 } }
  battery: { kind: storage, carrier: electricity, chargeEfficiency: 0.9, size: { max: 100 }, investment: { perSize: 500, lifetime: 15 } }

sweep: # at each gas price, five designs from the cheapest to the cleanest
  grid: { gasPrice: [0.06, 0.09, 0.12] }
  pareto: { against: co2, points: 5 }

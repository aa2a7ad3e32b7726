# yaml-language-server: $schema=../../schemas/study.schema.json
# The plant of Sansavini's lecture on optimal operation, run for one synthetic week. README.md lists every assumption.
# Nothing is built: each size is given, converters in kW of input and PV in m².
name: A week of fixed plant
units: { cost: CHF, sizes: { pv: m² }, parameters: { gasPrice: CHF/kWh } }

parameters: { gasPrice: 0.05 }

series:
  sun: { file: synthetic-week.csv, column: sun }
  power: { file: synthetic-week.csv, column: power }
  heat: { file: synthetic-week.csv, column: heat }

# Results are for the one week, as the lecture's are. Without this they would be for a year of such weeks.
time: { weight: 1 }

carriers:
  electricity: { demand: power, import: { price: 0.15, impacts: { co2: 0.1 } }, export: { price: 0.15 } }
  gas: { import: { price: gasPrice, impacts: { co2: 0.23 } } }
  heat: { demand: heat }

technologies:
  pv: { kind: source, output: electricity, yield: 0.15 * sun, curtail: false, size: 180 }
  boiler: { kind: converter, input: gas, outputs: { heat: 0.95 }, minLoad: { constant: 2 }, size: 2000 }
  heatPump: { kind: converter, input: electricity, outputs: { heat: 4 }, minLoad: { constant: 0.5 }, size: 2000 }
  # The lecture's worked example has no turbine, so only some cases give it a size.
  turbine: { kind: converter, input: gas, outputs: { electricity: 0.3, heat: 0.5 }, minLoad: { constant: 20 }, size: 0 }

solver: { gap: 0 }

formatVersion: 1
name: Two hours of heat
parameters: { gasPrice: 1 }
series:
  load: { file: load.csv, column: heat }
time: { weight: 1 }
carriers:
  heat: { demand: load }
  gas: { import: { price: gasPrice, impacts: { co2: 1 } } }
  power: { import: { price: 5 } }
technologies:
  boiler: { kind: converter, input: gas, outputs: { heat: 1 }, investment: { perSize: 0.5 } }
  heatPump: { kind: converter, input: power, outputs: { heat: 2 }, size: 2 }
solver: { gap: 0 }
sweep:
  grid: { gasPrice: [1, 1.5] }
  pareto: { against: co2, points: 3 }
  regret: true

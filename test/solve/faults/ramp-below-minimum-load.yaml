# In a quarter hour the engine may move 25 kW, but its least load is 50 kW, so it can never start.
# expect: {"cost": 37.5, "warns": ["engine", "rampPerHour"]}
series: { load: [0, 50, 50, 50] }
time: { stepHours: 0.25, weight: 1 }
carriers: { power: { demand: load, import: { price: 1 } }, gas: { import: { price: 0.1 } } }
technologies:
  { engine: { kind: converter, input: gas, outputs: { power: 1 }, size: 100, minLoad: 0.5, rampPerHour: 1 } }
solver: { gap: 0 }

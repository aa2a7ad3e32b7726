# The least store is 1,000 kWh: 50 + 10, whatever the maximum.
# expect: {"costs": [60, 60, 60, 60]}
series: { load: [0, 3], price: [0, 100] }
time: { weight: 1 }
carriers: { power: { demand: load, import: { price: price } } }
technologies:
  { store: { kind: storage, carrier: power, size: { min: 1000, max: 1e6 }, investment: { perSize: 0.01, fixed: 50 } } }
sweep: { grid: { technologies.store.size.max: [1e6, 1e9, 1.5e15, 1e21] } }
solver: { gap: 0 }

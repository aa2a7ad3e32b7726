# PyPSA's test of a cost for each hour on.
# expect: {"cost": 356010}
series: { load: [4000, 6000, 5000, 800] }
time: { weight: 1 }
carriers: { power: { demand: load }, fuel: { import: { price: 0 } } }
technologies:
  coal:
    {
      kind: converter,
      input: fuel,
      outputs: { power: 1 },
      size: 10000,
      minLoad: 0.3,
      runningCost: 20,
      initiallyOn: true,
    }
  gas:
    {
      kind: converter,
      input: fuel,
      outputs: { power: 1 },
      size: 1000,
      minLoad: 0.1,
      runningCost: 70,
      onCost: 10,
      initiallyOn: true,
    }
solver: { gap: 0 }

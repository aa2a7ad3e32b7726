# PyPSA's unit-commitment test of start-up costs.
# expect: {"cost": 359000}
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
      minLoad: 0.1,
      runningCost: 20,
      startCost: 3000,
      initiallyOn: false,
    }
  gas:
    {
      kind: converter,
      input: fuel,
      outputs: { power: 1 },
      size: 10000,
      runningCost: 70,
      startCost: 1000,
      initiallyOn: true,
    }
solver: { gap: 0 }

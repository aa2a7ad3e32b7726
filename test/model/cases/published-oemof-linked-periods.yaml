# oemof.solph's test of a lossy store across linked typical periods.
# expect: {"sizes": {"store": 514.0622936}}
interestRate: 0.05
series: { wind: [1000, 0, 0, 50] }
time: { weight: 1, typicalPeriods: { steps: 2, order: [0, 1, 1, 0] } }
carriers: { power: { demand: 100, dump: true } }
technologies:
  turbine: { kind: source, output: power, yield: wind, size: 1 }
  store:
    {
      kind: storage,
      carrier: power,
      chargeEfficiency: 0.9,
      dischargeEfficiency: 0.8,
      lossPerHour: 0.01,
      investment: { perSize: 1000, lifetime: 20 },
    }
solver: { gap: 0 }

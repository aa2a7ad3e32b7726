# Only the 4 new kW are paid for.
# expect: {"cost": 410, "sizes": {"plant": 10}}
time: { weight: 1 }
carriers: { power: { demand: 10 } }
technologies:
  { plant: { kind: source, output: power, runningCost: 1, size: { existing: 6 }, investment: { perSize: 100 } } }
solver: { gap: 0 }

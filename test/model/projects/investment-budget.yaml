# 25,000 buy the fixed 5,000 and 20 kW, which give 5 kW: 25,000 ÷ 20 + 43,800 × 0.2.
# expect: {"cost": 10010, "sizes": {"pv": 20}}
carriers:
  power: { demand: 10, import: { price: 0.2 } }
technologies:
  pv:
    {
      kind: source,
      output: power,
      yield: 0.25,
      size: { max: 100 },
      investment: { perSize: 1000, fixed: 5000, lifetime: 20 },
    }
limits:
  budget: { investment: 1, max: 25000 }
solver: { gap: 0 }

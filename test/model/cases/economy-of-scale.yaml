# 150 kW falls in the second segment: 500 + 5 × 150.
# expect: {"cost": 1250}
carriers: { heat: { demand: 150 } }
technologies:
  plant:
    {
      kind: source,
      output: heat,
      investment: { segments: [{ upTo: 100, perSize: 10 }, { upTo: 1000, perSize: 5, fixed: 500 }] },
    }
solver: { gap: 0 }

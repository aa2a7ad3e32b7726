# The heat pump sets each month's peak, on the 20th: 12 × 40 × 10.
# expect: {"costs": [4800, 4800, 4800, 4800]}
series: { base: { file: data/cold.csv, column: base }, heatLoad: { file: data/cold.csv, column: heat } }
carriers: { power: { demand: base, import: { peakCharge: { perMonth: 10 } } }, heat: { demand: heatLoad } }
technologies: { pump: { kind: converter, input: power, outputs: { heat: 3 }, size: 50 } }
sweep:
  {
    cases:
      {
        year: {},
        few: { time.typicalDays: { count: 14, check: true } },
        more: { time.typicalDays: { count: 20, check: true } },
        monthly: { time.typicalDays: { method: monthly } },
      },
  }

# A running total, which rises by 1 kW.
# expect: {"cost": 8760}
series:
  value: { file: cumulative-register.csv, column: Import T1 }
time: { stepHours: 0.25 }
carriers:
  power: { demand: value, import: { price: 1 } }

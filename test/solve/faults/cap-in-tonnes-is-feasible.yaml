# Bought heat is clean and unlimited, so any cap can be met. 876 t allow 4,380,000 kWh of gas: 438,000 + 1,314,000.
# expect: {"cost": 1752000}
series: { load: { file: data/flat-year.csv, column: load } }
carriers: { heat: { demand: load, import: { price: 0.3 } }, gas: { import: { price: 0.1, impacts: { co2: 0.0002 } } } }
technologies: { boiler: { kind: converter, input: gas, outputs: { heat: 1 }, size: 1000 } }
objective: { caps: { co2: 876 } }

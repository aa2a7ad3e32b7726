# yaml-language-server: $schema=../../schemas/study.schema.json
# Should a dairy that needs 400 kW of hot water round the clock add a heat pump and a tank to its gas boiler?
# The answer turns on the power price, so the study is rerun whenever that changes. See README.md.
name: dairy
units: { cost: EUR, parameters: { gasPrice: EUR/kWh } }
interestRate: 0.06

parameters: { gasPrice: 0.07, gridFee: 0.04 }

series:
  # For a live feed, give its https:// or s3:// address in place of the file.
  spot: { file: prices.csv, column: Price }

carriers:
  heat: { demand: 400 }
  gas: { import: { price: gasPrice, impacts: { co2: 0.2 } } }
  electricity: { import: { price: spot + gridFee, impacts: { co2: 0.12 } } }

technologies:
  boiler: { kind: converter, input: gas, outputs: { heat: 0.92 }, ratedOn: heat, size: 500 }
  heatPump:
    kind: converter
    input: electricity
    outputs: { heat: 2.8 }
    ratedOn: heat
    size: { max: 1200 }
    investment: { perSize: 700, fixed: 40000, lifetime: 15 }
  tank:
    kind: storage
    carrier: heat
    lossPerHour: 0.004
    size: { max: 6000 }
    investment: { perSize: 25, lifetime: 25 }

sweep:
  cases:
    spotTariff: {}
    # This case does not use the feed, so it is solved once and then reused.
    fixedTariff: { carriers.electricity.import.price: 0.17 + gridFee }
  grid: { gasPrice: [0.05, 0.07, 0.11] }

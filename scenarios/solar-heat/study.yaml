# yaml-language-server: $schema=../../schemas/study.schema.json
# The heat supply of Mansoor et al. (2021) over all 8,760 hours of a synthetic year, with prices that fall with size.
# The boiler and the collectors are sized in kW of heat, and the tank in kWh. README.md lists every assumption.
name: Solar heat
interestRate: 0.03
units: { cost: EUR, sizes: { collectors: kW } }

parameters:
  tankLoss: 0.0001 # a share, each hour
  opticalEfficiency: 4512 / 5679 # the paper's kW for each m²

series:
  sun: { file: synthetic-year.csv, column: sun }
  air: { file: synthetic-year.csv, column: air }
  heat: { file: synthetic-year.csv, column: heat }
  # kW/m² that a flat collector at 55 °C loses to the air.
  collectorLoss: 0.0036 * (55 - air) + 0.000014 * (55 - air) ^ 2

carriers:
  biomass: { import: { price: 0.0471, impacts: { co2: 0.023 } } }
  heat: { demand: heat }

technologies:
  boiler:
    kind: converter
    input: biomass
    outputs: { heat: 0.78 }
    ratedOn: heat
    size: { max: 2500 }
    investment: { perSize: 270, fixed: 13821, lifetime: 25 }
    maintenance: { perSize: 12 * 1.72 }
  collectors:
    kind: source
    output: heat
    yield: max(0, sun - collectorLoss / opticalEfficiency)
    curtail: false
    size: { max: 35000 }
    investment:
      powerLaw: { coefficient: 661000 / 1000 ^ 0.835, exponent: 0.835, segments: 5 }
      lifetime: 20
  tank:
    kind: storage
    carrier: heat
    chargeEfficiency: 0.9
    dischargeEfficiency: 0.9
    # The paper's rates of 0.75 are at the tank's side.
    chargeRate: 0.75 / 0.9
    dischargeRate: 0.75 * 0.9
    lossPerHour: tankLoss
    standbyLoss: tankLoss * max(0, 15 - air) / (65 - 15)
    size: { max: 3500000 }
    investment:
      powerLaw: { coefficient: 141, exponent: 0.667, segments: 5 }
      lifetime: 25

solver: { gap: 0.002 }

sweep:
  cases:
    base: { technologies.collectors.size.max: 0, technologies.tank.size.max: 0 }
    cheapest: { objective.caps.co2: { share: 1, of: base } }
    sameCost: { objective.minimize: co2, objective.caps.cost: { share: 1, of: base } }
    halfAsMuchAgain: { objective.minimize: co2, objective.caps.cost: { share: 1.5, of: base } }

# yaml-language-server: $schema=../../schemas/study.schema.json
# The house of Di Somma et al. (2020), on four synthetic season days. README.md lists every assumption.
# Converters are sized in kW of their first output, stores in kWh, and PV in m².
name: House in Turin
interestRate: 0.05
units: { cost: EUR, impacts: { primaryEnergy: kWh }, sizes: { pv: m² } }

series:
  sun: { file: season-days.csv, column: sun }
  power: { file: season-days.csv, column: power }
  heat: { file: season-days.csv, column: heat }
  cooling: { file: season-days.csv, column: cooling }
  price: { file: season-days.csv, column: price }

time:
  typicalPeriods: { steps: 24, weights: [90, 92, 91, 92] }

carriers:
  electricity: { demand: power, import: { price: price, impacts: { primaryEnergy: 1 / 0.488 } } }
  gas: { import: { price: 0.462 / 9.6, impacts: { primaryEnergy: 1 } } }
  # Only the engine's and the boiler's heat is hot enough for the absorption chiller.
  firedHeat: {}
  heat: { demand: heat }
  cooling: { demand: cooling }

technologies:
  engine:
    kind: converter
    input: gas
    outputs: { electricity: 0.28, firedHeat: 0.65 }
    ratedOn: electricity
    minLoad: 0.5
    runningCost: 0.0024
    size: { min: 1, max: 4 }
    investment: { perSize: 1500, lifetime: 20 }
  boiler:
    kind: converter
    input: gas
    outputs: { firedHeat: 0.8 }
    ratedOn: firedHeat
    minLoad: 0.1
    runningCost: 0.015
    size: { min: 10, max: 15 }
    investment: { perSize: 100, lifetime: 15 }
  exchanger: { kind: converter, input: firedHeat, outputs: { heat: 1 }, size: 25 }
  pv:
    kind: source
    output: electricity
    yield: 0.14 * sun
    curtail: false
    runningCost: 0.005
    size: { max: 190 }
    investment: { perSize: 2000 * 0.14, lifetime: 30 }
  heatPump:
    kind: converter
    input: electricity
    outputs: { heat: 3.5 }
    reverse: { outputs: { cooling: 3 } }
    ratedOn: heat
    minLoad: 0.1
    runningCost: 0.0025
    size: { min: 5, max: 15 }
    investment: { perSize: 460, lifetime: 20 }
  absorptionChiller:
    kind: converter
    input: firedHeat
    outputs: { cooling: 0.8 }
    ratedOn: cooling
    minLoad: 0.1
    runningCost: 0.001
    size: { min: 1, max: 6 }
    investment: { perSize: 510, lifetime: 20 }
  battery:
    kind: storage
    carrier: electricity
    chargeEfficiency: 0.75
    dischargeEfficiency: 0.75
    minLevel: 0.2
    maxLevel: 0.8
    size: { max: 30 }
    investment: { perSize: 400, lifetime: 5 }
    maintenance: { perSize: 0.005 }
  heatTank:
    kind: storage
    carrier: heat
    lossPerHour: 0.05
    size: { max: 60 }
    investment: { perSize: 20, lifetime: 20 }
    maintenance: { perSize: 0.0014 }
  coldTank:
    kind: storage
    carrier: cooling
    lossPerHour: 0.05
    size: { max: 60 }
    investment: { perSize: 20, lifetime: 20 }
    maintenance: { perSize: 0.0014 }

# yaml-language-server: $schema=../../schemas/study.schema.json
# The neighbourhood hub of Gabrielli et al. (2018), on a synthetic year. README.md lists every assumption.
# Converters are sized in kW of input, stores in kWh, and panels in m². Money is in euros.
name: Zurich hub
interestRate: 0.06
units: { cost: EUR, sizes: { pv: m², solarThermal: m² }, parameters: { solarArea: m² } }

parameters:
  solarArea: 6000 # m², shared by both kinds of panel
  batteryCost: 1 # share of the paper's price
  ptgCost: 1 # the same for the electrolyser, the hydrogen tank and the hydrogen fuel cell
  heatToPower: peak(heat) / peak(power) # 2,000 ÷ 430 unless it is set
  lifetime: 20
  turbineClassLimit: 639 # kW, where the minimum loads of the two size classes meet

  # The two demands are scaled to peaks in the ratio heatToPower, while their sum over the year stays the same.
  heatShift: heatToPower * peak(power) / peak(heat)
  demandScale: (total(power) + total(heat)) / (total(power) + heatShift * total(heat))

series:
  sun: { file: synthetic-year.csv, column: sun }
  air: { file: synthetic-year.csv, column: air }
  spot: { file: synthetic-year.csv, column: spot }
  power: { file: synthetic-year.csv, column: power }
  heat: { file: synthetic-year.csv, column: heat }
  cellTemperature: air + 31 * sun

time:
  typicalDays: { count: 12, mode: linked }

carriers:
  electricity:
    demand: demandScale * power
    import: { price: spot, impacts: { co2: 0.137 } }
  heat:
    demand: demandScale * heatShift * heat
    dump: true
  gas:
    import: { price: 0.064, impacts: { co2: 0.237 } }
  hydrogen: {}

technologies:
  pv:
    kind: source
    output: electricity
    yield: 0.153 * (1 - 0.004 * (cellTemperature - 25)) * sun
    exportPrice: 0.15
    investment: { perSize: 300, lifetime: lifetime }
    maintenance: { shareOfAnnuity: 0.05 }

  solarThermal:
    kind: source
    output: heat
    yield: 0.65 * sun
    investment: { perSize: 500, lifetime: lifetime }
    maintenance: { shareOfAnnuity: 0.03 }

  heatPump:
    kind: converter
    input: electricity
    outputs:
      heat:
        - { perInput: 3.59 * (1 + 0.015 * (air - 9)), perSize: -0.08, constant: 0.1 }
    minLoad: { perSize: 0.13, constant: 0.01 }
    maxLoad: { perSize: 0.99, constant: 0.01 }
    size: { min: 5 }
    investment:
      segments:
        - { upTo: 50, perSize: 2088 }
        - { upTo: 300, perSize: 1221, fixed: 43300 }
        - { upTo: 700, perSize: 930.9, fixed: 130000 }
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.015 }

  boiler:
    kind: converter
    input: gas
    outputs: { heat: 0.92 }
    investment:
      segments:
        - { upTo: 70, perSize: 194.1 }
        - { upTo: 200, perSize: 82.4, fixed: 6880 }
        - { upTo: 2500, perSize: 65.2, fixed: 10400 }
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.02 }

  smallTurbine:
    kind: converter
    input: gas
    outputs:
      electricity:
        - { perInput: 0.36, perSize: -0.02, constant: -6.72 }
      heat: { of: electricity, ratio: 3.01 - 1 }
    minLoad: { perSize: 0.17, constant: -0.58 }
    exportPrice: 0.05
    size: { min: 112, max: turbineClassLimit }
    investment: &turbineInvestment
      segments:
        - { upTo: 224, perSize: 738.4, fixed: 43800 }
        - { upTo: 1818, perSize: 892.5, fixed: 9300 }
        - { upTo: 3030, perSize: 716.1, fixed: 330000 }
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.05 }

  largeTurbine:
    kind: converter
    input: gas
    outputs:
      electricity:
        - { perInput: 0.33, constant: -7.02 }
      heat: { of: electricity, ratio: 3.01 - 1 }
    minLoad: { constant: 108 }
    exportPrice: 0.05
    size: { min: turbineClassLimit }
    investment: *turbineInvestment
    maintenance: { shareOfAnnuity: 0.05 }

  solidOxideCell:
    kind: converter
    input: gas
    outputs:
      electricity:
        - { perInput: 0.71, perSize: -0.05 }
        - { perInput: 0.61, perSize: -0.02 }
        - { perInput: 0.51, perSize: 0.04 }
        - { perInput: 0.41, perSize: 0.11 }
      heat: { of: electricity, ratio: 1.46 - 1 }
    minLoad: 0.14
    exportPrice: 0.05
    investment:
      segments:
        - { upTo: 667, perSize: 4260 }
        - { upTo: 1333, perSize: 2580, fixed: 1120000 }
        - { upTo: 2500, perSize: 1320, fixed: 2800000 }
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.08 }

  gasCell:
    kind: converter
    input: gas
    outputs:
      electricity:
        - { perInput: 0.54, perSize: -0.04 }
        - { perInput: 0.47, perSize: -0.01 }
        - { perInput: 0.41, perSize: 0.02 }
        - { perInput: 0.36, perSize: 0.06 }
      heat: { of: electricity, ratio: 2.01 - 1 }
    minLoad: 0.19
    exportPrice: 0.05
    investment:
      segments:
        - { upTo: 1000, perSize: 2320 }
        - { upTo: 2000, perSize: 1360, fixed: 960000 }
        - { upTo: 2500, perSize: 640, fixed: 2400000 }
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.08 }

  electrolyser:
    kind: converter
    input: electricity
    outputs:
      hydrogen:
        - { perInput: 0.60, perSize: -0.01 }
        - { perInput: 0.55, perSize: 0.02 }
        - { perInput: 0.53, perSize: 0.01 }
        - { perInput: 0.51, perSize: 0.03 }
    minLoad: 0.07
    investment:
      segments:
        - { upTo: 100, perSize: 2693 }
        - { upTo: 400, perSize: 1727, fixed: 96700 }
        - { upTo: 2000, perSize: 1354, fixed: 246000 }
      factor: ptgCost
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.05 }

  hydrogenTank:
    kind: storage
    carrier: hydrogen
    chargeRate: 1 / 4
    dischargeRate: 1 / 4
    investment:
      segments:
        - { upTo: 331, perSize: 20.7 }
        - { upTo: 34130, perSize: 13.6, fixed: 2350 }
        - { upTo: 150000, perSize: 10.9, fixed: 94500 }
      factor: ptgCost
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.03 }

  hydrogenCell:
    kind: converter
    input: hydrogen
    outputs:
      electricity:
        - { perInput: 0.59 }
        - { perInput: 0.54, perSize: 0.02 }
        - { perInput: 0.50, perSize: 0.06 }
        - { perInput: 0.47, perSize: 0.11 }
      heat: { of: electricity, ratio: 1.71 - 1 }
    minLoad: 0.01
    investment:
      segments:
        - { upTo: 667, perSize: 2160 }
        - { upTo: 1333, perSize: 1680, fixed: 320000 }
        - { upTo: 2000, perSize: 1320, fixed: 800000 }
      factor: ptgCost
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.08 }

  battery:
    kind: storage
    carrier: electricity
    chargeEfficiency: 0.96
    dischargeEfficiency: 0.96
    lossPerHour: 0.001
    chargeRate: 1 / 3
    dischargeRate: 1 / 3
    size: { max: 10000 }
    investment: { perSize: 500, factor: batteryCost, lifetime: lifetime }
    maintenance: { shareOfAnnuity: 0.02 }

  waterTank:
    kind: storage
    carrier: heat
    chargeEfficiency: 0.95
    dischargeEfficiency: 0.95
    lossPerHour: 0.005
    standbyLoss: 0.001 * (65 - air) / (90 - 65)
    chargeRate: 1 / 4
    dischargeRate: 1 / 4
    investment:
      segments:
        - { upTo: 28000, perSize: 10.5 }
        - { upTo: 114000, perSize: 7.5, fixed: 84000 }
        - { upTo: 280000, perSize: 6.25, fixed: 229000 }
      lifetime: lifetime
    maintenance: { shareOfAnnuity: 0.02 }

limits:
  roof: { sizes: { pv: 1, solarThermal: 1 }, max: solarArea }
  oneTurbine: { built: { smallTurbine: 1, largeTurbine: 1 }, max: 1 }

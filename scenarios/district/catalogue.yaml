# yaml-language-server: $schema=../../schemas/study.schema.json
# The prices, plant and networks of Dal Cin et al. (2025), Tables 6 to 10, on a synthetic year. The other files add sites.
# Converters are sized in kW of their first output, PV in kW at 1 kW/m², and stores in kWh. README.md lists every assumption.
interestRate: 0.05
units: { cost: EUR, sizes: { pv: kW } }

series:
  sun: { file: synthetic-year.csv, column: sun }
  air: { file: synthetic-year.csv, column: air }
  carnot: 343.15 / (70 - air)
  # Each is a share of its peak.
  restaurantPower: { file: synthetic-year.csv, column: restaurantPower }
  restaurantHeat: { file: synthetic-year.csv, column: restaurantHeat }
  officesPower: { file: synthetic-year.csv, column: officesPower }
  officesHeat: { file: synthetic-year.csv, column: officesHeat }
  residentialPower: { file: synthetic-year.csv, column: residentialPower }
  residentialHeat: { file: synthetic-year.csv, column: residentialHeat }
  universityPower: { file: synthetic-year.csv, column: universityPower }
  universityHeat: { file: synthetic-year.csv, column: universityHeat }
  hotelPower: { file: synthetic-year.csv, column: hotelPower }
  hotelHeat: { file: synthetic-year.csv, column: hotelHeat }
  shopPower: { file: synthetic-year.csv, column: shopPower }
  shopHeat: { file: synthetic-year.csv, column: shopHeat }

time:
  typicalDays: { count: 10, method: kmedoids, mode: linked }

carriers:
  electricity: { import: { price: 0.234, impacts: { co2: 0.356 } }, export: { price: 0.05 } }
  gas: { import: { price: 0.098, impacts: { co2: 0.197 } } }
  heat: {}

technologies:
  pv:
    kind: source
    output: electricity
    yield: sun
    curtail: false
    investment: { perSize: 1250, lifetime: 20 }
  engine:
    kind: converter
    input: gas
    outputs:
      electricity: [{ perInput: 0.41, constant: -4.55 }]
      heat: [{ perInput: 0.51, constant: -7.29 }]
    ratedOn: electricity
    minLoad: 0.7
    size: { max: 1000 }
    investment: { perSize: 1740, fixed: 32000, lifetime: 20 }
  boiler:
    kind: converter
    input: gas
    outputs: { heat: 0.9 }
    ratedOn: heat
    size: { max: 2000 }
    investment: { perSize: 65, fixed: 1600, lifetime: 20 }
  heatPump:
    kind: converter
    input: electricity
    outputs:
      heat: [{ perInput: 0.56 * carnot, constant: -2.1 * carnot }]
    ratedOn: heat
    minLoad: 0.5
    size: { max: 1500 }
    investment: { perSize: 117, fixed: 2100, lifetime: 20 }
  tank:
    kind: storage
    carrier: heat
    lossPerHour: 0.04
    chargeRate: 1
    dischargeRate: 1
    size: { max: 1500 }
    investment: { perSize: 244, fixed: 1000, lifetime: 20 }
  battery:
    kind: storage
    carrier: electricity
    chargeEfficiency: 0.95
    dischargeEfficiency: 0.95
    chargeRate: 1
    dischargeRate: 1
    size: { max: 500 }
    investment: { perSize: 880, fixed: 3500, lifetime: 20 }

networks:
  electricity:
    lossPerMetre: 0.000054
    size: { max: 2000 }
    investment: { perSize: 0.01, fixed: 34, lifetime: 40 }
  heat:
    lossPerMetre: 0.000005
    twoWay: false
    size: { max: 1200 }
    investment: { perSize: 0.2, fixed: 103, lifetime: 40 }

# yaml-language-server: $schema=../../schemas/study.schema.json
# A college with an old gas boiler. Everything here is made up: the series, the tariffs and the prices.
name: campus
interestRate: 0.05
parameters:
  budget: 900000
  ownShare: 0.6
series:
  sun: { file: synthetic-year.csv, column: sun }
  air: { file: synthetic-year.csv, column: air }
  load: { file: synthetic-year.csv, column: power }
  heating: { file: synthetic-year.csv, column: heat }
  workingHours: weekday <= 5 and hour >= 8 and hour < 20
time:
  typicalDays: { count: 16, mode: linked }

carriers:
  power:
    label: Electricity
    demand: load
    import:
      price: if(workingHours, 0.19, 0.12)
      max: 800
      impacts: { co2: 0.35 }
      standingCharge: 1800
      peakCharge: { perYear: 90, when: workingHours }
    export: { price: 0.05 }
  gas:
    label: Gas
    import:
      price: 0.05
      max: 2500
      impacts: { co2: 0.2 }
      standingCharge: 4200
      # The first 150 MWh of each month are the cheapest.
      tiers: { per: month, blocks: [{ upTo: 150000, price: 0 }, { price: 0.015 }] }
  heat:
    label: Heat
    demand: heating
    unmetPrice: 3

technologies:
  boiler: { label: Old boiler, kind: converter, input: gas, outputs: { heat: 0.88 }, ratedOn: heat, size: 1100 }
  pv:
    label: Solar panels
    sizeUnit: kWp
    kind: source
    output: power
    yield: 0.86 * sun
    size: { max: 700 }
    investment: { perSize: 850, fixed: 15000, lifetime: 25, impacts: { co2: 900 } }
    maintenance: { shareOfInvestment: 0.012 }
  battery:
    label: Battery
    kind: storage
    carrier: power
    chargeEfficiency: 0.95
    dischargeEfficiency: 0.95
    chargeRate: 0.5
    dischargeRate: 0.5
    size: { step: 10, max: 600 }
    investment: { perSize: 300, lifetime: 15, impacts: { co2: 80 } }
  engine:
    label: CHP engine
    kind: converter
    input: gas
    outputs: { power: 0.36, heat: 0.52 }
    ratedOn: power
    minLoad: 0.5
    startCost: 4
    runningCost: 0.025
    size: { options: [50, 100, 140, 200] }
    investment: { perSize: 1300, fixed: 50000, lifetime: 15 }
  heatPump:
    label: Heat pump
    kind: converter
    input: power
    outputs: { heat: "max(2, 3 + 0.06 * air)" }
    ratedOn: heat
    size: { max: 1300 }
    investment: { perSize: 650, lifetime: 20 }
    maintenance: { shareOfInvestment: 0.015 }
  tank:
    label: Hot water tank
    kind: storage
    carrier: heat
    lossPerHour: 0.003
    chargeRate: 0.3
    dischargeRate: 0.3
    size: { max: 4000 }
    investment: { perSize: 25, lifetime: 25 }
  cars:
    label: Fleet charging
    kind: flexibleDemand
    carrier: power
    # The vans come back at 17:00 on weekdays, need 360 kWh, and leave at 07:00.
    demand: if(weekday <= 5 and hour == 17, 360, 0)
    laterHours: 13
    maxPower: 88

limits:
  budget: { investment: 1, max: budget }
  ownSupply:
    {
      flows:
        {
          power.import: 1,
          power.demand: ownShare - 1,
          power.taken.cars: ownShare - 1,
          power.taken.heatPump: ownShare - 1,
        },
      max: 0,
    }
  feedIn: { per: step, flows: { power.export: 1 }, sizes: { pv: -0.6 }, max: 0 }

objective:
  prices: { co2: 0.08 }
economics: {}
units: { cost: EUR, impacts: { co2: kg }, parameters: { budget: EUR } }

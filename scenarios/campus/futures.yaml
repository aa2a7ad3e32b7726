# yaml-language-server: $schema=../../schemas/study.schema.json
# One design for the college, whatever becomes of prices, and one that gets it through a power cut.
extends: base.yaml
parameters: { gasPrice: 0.05, powerLevel: 1, crowd: 1 }
time:
  typicalDays: { count: 6 }
carriers:
  power:
    demand: crowd * load
    import: { price: "powerLevel * if(workingHours, 0.19, 0.12)" }
  gas:
    import: { price: gasPrice }
limits: { ownSupply: null }

futures:
  usual: { probability: 0.6 }
  dearGas: { probability: 0.25, set: { gasPrice: 0.12, powerLevel: 1.2 } }
  growth: { probability: 0.15, set: { crowd: 1.3 } }
  powerCut:
    probability: 0
    set: { carriers.power.import.max: "if(dayOfYear == 20 and hour >= 16 and hour < 20, 0, 800)" }
objective:
  risk: { weight: 0.3, tail: 0.25 }

# yaml-language-server: $schema=../../schemas/study.schema.json
# What should the college build now, and what later, as its boiler retires and its CO2 must fall?
extends: base.yaml
time:
  typicalDays: { count: 6 }
limits: { ownSupply: null }
# Building nothing is no baseline once the boiler has gone.
economics: null

# Each stage may spend the budget anew.
stages:
  2027: {}
  2035:
    set:
      technologies.battery.investment.perSize: 180
      carriers.power.import.impacts.co2: 0.2
      objective.prices.co2: 0.15
  2043:
    years: 8
    set:
      technologies.boiler.size: 0
      technologies.battery.investment.perSize: 130
      carriers.power.import.impacts.co2: 0.08
      objective.prices.co2: 0.2
    caps: { co2: 250000 }

# yaml-language-server: $schema=../../schemas/study.schema.json
# Heat moves from the boiler to the heat pump at 0.15 ÷ 4 × 0.95 = 0.035625 CHF/kWh.
name: A week of fixed plant, by gas price
extends: base.yaml
sweep:
  cases:
    lecture: {}
    withTurbine: { technologies.turbine.size: 2000 }
  grid:
    gasPrice: [0.02, 0.03, 0.0356, 0.03565, 0.04, 0.05, 0.06, 0.07]

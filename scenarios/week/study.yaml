# yaml-language-server: $schema=../../schemas/study.schema.json
# Least cost and least CO2, against a system with only the grid and the boiler.
extends: base.yaml
sweep:
  cases:
    conventional: { technologies.pv.size: 0, technologies.heatPump.size: 0 }
    cheapest: {}
    cleanest: { objective.minimize: co2 }
    cheapestWithTurbine: { technologies.turbine.size: 2000 }
    cleanestWithTurbine: { technologies.turbine.size: 2000, objective.minimize: co2 }

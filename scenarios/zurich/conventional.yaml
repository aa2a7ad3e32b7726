# yaml-language-server: $schema=../../schemas/study.schema.json
# The yardstick: all electricity from the grid, and all heat from a gas boiler.
name: Zurich without a hub
extends: base.yaml
units: { sizes: null }
carriers: { hydrogen: null }
technologies:
  pv: null
  solarThermal: null
  heatPump: null
  smallTurbine: null
  largeTurbine: null
  solidOxideCell: null
  gasCell: null
  electrolyser: null
  hydrogenTank: null
  hydrogenCell: null
  battery: null
  waterTank: null
limits: null

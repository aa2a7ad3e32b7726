# yaml-language-server: $schema=../../schemas/study.schema.json
# The small system of the paper's Section 3.1, in each of the three time modes. The boiler is too small for the
# coldest days, so the fuel cell must make up their heat from hydrogen that was stored beforehand.
name: Zurich seasonal store
extends: base.yaml
units: { sizes: { solarThermal: null } }
time:
  typicalDays: { check: true }
technologies:
  solarThermal: null
  heatPump: null
  smallTurbine: null
  largeTurbine: null
  solidOxideCell: null
  gasCell: null
  waterTank: null
  boiler:
    size: { max: 1000 }
  hydrogenCell:
    # At the peak it makes far more electricity than the neighbourhood takes.
    exportPrice: 0.05
    investment:
      # The peak needs 2,623 kW of it, so the last price line runs on past the paper's 2,000 kW.
      segments:
        - { upTo: 667, perSize: 2160 }
        - { upTo: 1333, perSize: 1680, fixed: 320000 }
        - { upTo: 3000, perSize: 1320, fixed: 800000 }
limits:
  roof: { sizes: { solarThermal: null } }
  oneTurbine: null
sweep:
  cases:
    M0: { time.typicalDays.mode: independent }
    M1: { time.typicalDays.mode: linked }
    M2: { time.typicalDays.mode: hybrid }
  grid: { time.typicalDays.count: [12, 48] }

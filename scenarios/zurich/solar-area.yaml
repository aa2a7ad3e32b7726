# yaml-language-server: $schema=../../schemas/study.schema.json
# Half, all and twice the roof area (the paper's Figs. 11 and 12).
name: Zurich hub by solar area
extends: base.yaml
sweep:
  grid: { solarArea: [3000, 6000, 12000] }
  pareto: { against: co2, points: 11 }

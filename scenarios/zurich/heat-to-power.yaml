# yaml-language-server: $schema=../../schemas/study.schema.json
# The ratio of peak heat to peak electricity, with the shapes and the sum of both demands kept (the paper's Fig. 14).
name: Zurich hub by heat-to-power ratio
extends: base.yaml
sweep:
  grid: { heatToPower: [2.5, 5, 10] }
  pareto: { against: co2, points: 11 }

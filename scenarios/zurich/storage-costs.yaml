# yaml-language-server: $schema=../../schemas/study.schema.json
# The battery, then power-to-gas, at 25% and 50% off (the paper's Fig. 15).
name: Zurich hub by storage cost
extends: base.yaml
sweep:
  cases:
    reference: {}
    battery less 25%: { batteryCost: 0.75 }
    battery less 50%: { batteryCost: 0.5 }
    power-to-gas less 25%: { ptgCost: 0.75 }
    power-to-gas less 50%: { ptgCost: 0.5 }
  pareto: { against: co2, points: 11 }

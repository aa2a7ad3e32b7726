# yaml-language-server: $schema=../../schemas/study.schema.json
# The paper's two fronts of cost against primary energy, at eleven weights each.
extends: base.yaml
sweep:
  cases:
    connected: {}
    islanded: { carriers.electricity.import.max: 0 }
  pareto: { against: primaryEnergy, points: 11, method: weighted }

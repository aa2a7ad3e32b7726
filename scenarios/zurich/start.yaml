# yaml-language-server: $schema=../../schemas/study.schema.json
# What `npm start` runs: solar-area.yaml with fewer points.
extends: solar-area.yaml
sweep:
  pareto: { points: 5 }

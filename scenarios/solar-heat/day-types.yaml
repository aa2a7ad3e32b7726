# yaml-language-server: $schema=../../schemas/study.schema.json
# The paper's Opt-3D: each month's weekday, weekend day and peak day, with no heat carried from one day to the next.
name: Solar heat on day types
extends: study.yaml
parameters: { tankLoss: 0.0008 }
time:
  typicalDays: { method: monthly, mode: independent }

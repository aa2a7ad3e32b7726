# yaml-language-server: $schema=../../schemas/study.schema.json
# The prices of linear.yaml on the days of day-types.yaml.
name: Solar heat at linear prices, on day types
extends: day-types.yaml
technologies:
  collectors:
    investment: { powerLaw: null, perSize: 988 }
  tank:
    investment: { powerLaw: null, perSize: 18, fixed: 520 }

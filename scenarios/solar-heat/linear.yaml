# yaml-language-server: $schema=../../schemas/study.schema.json
# The paper's Table 3: a large plant costs as much for its size as a small one.
name: Solar heat at linear prices
extends: study.yaml
technologies:
  collectors:
    investment: { powerLaw: null, perSize: 988 }
  tank:
    investment: { powerLaw: null, perSize: 18, fixed: 520 }

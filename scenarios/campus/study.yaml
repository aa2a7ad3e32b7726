# yaml-language-server: $schema=../../schemas/study.schema.json
# What do the budget and the rule on own supply cost the college?
extends: base.yaml
sweep:
  grid:
    budget: [600000, 900000]
    ownShare: [0.4, 0.6]

# yaml-language-server: $schema=../../schemas/study.schema.json
# Which sizes matter to the college, and which could it choose on other grounds?
extends: base.yaml
name: campus-alternatives
time:
  typicalDays: { count: 6 }
limits: { ownSupply: null }
sweep:
  alternatives: { within: 0.03 }

# yaml-language-server: $schema=../../schemas/study.schema.json
# Up to what gas price is the CHP engine worth building?
extends: base.yaml
name: campus-break-even
time:
  typicalDays: { count: 6 }
limits: { ownSupply: null }
parameters: { gasPrice: 0.05 }
carriers:
  gas: { import: { price: gasPrice } }
units: { parameters: { gasPrice: EUR/kWh } }
sweep:
  breakEven: { parameter: gasPrice, between: [0.02, 0.1], builds: engine }

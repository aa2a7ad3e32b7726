# The measured hub in four stages, as plant gets cheaper and gas dearer, under three futures.
extends: ../../shared/bench/twelve-days.yaml
parameters: { co2Cap: 350000, priceLevel: 1, demandLevel: 1 }
carriers:
  electricity: { demand: demandLevel * power, import: { price: priceLevel * spot } }
  heat: { demand: demandLevel * heat }
futures:
  usual: { probability: 0.5 }
  low: { probability: 0.25, set: { priceLevel: 0.8, demandLevel: 0.93 } }
  high: { probability: 0.25, set: { priceLevel: 1.3, demandLevel: 1.07 } }
stages:
  2027:
    set:
      batteryCost: 1.00
      ptgCost: 1.00
      technologies.pv.investment.perSize: 300
      carriers.gas.import.price: 0.064
  2032:
    set:
      batteryCost: 0.85
      ptgCost: 0.85
      technologies.pv.investment.perSize: 270
      carriers.gas.import.price: 0.074
  2037:
    set:
      batteryCost: 0.70
      ptgCost: 0.70
      technologies.pv.investment.perSize: 240
      carriers.gas.import.price: 0.084
  2042:
    years: 5
    set:
      batteryCost: 0.55
      ptgCost: 0.55
      technologies.pv.investment.perSize: 210
      carriers.gas.import.price: 0.094
solver: { gap: 0.02 }

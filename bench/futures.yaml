# The measured hub under ten futures of price and demand. With --set futures=null it is one future.
extends: ../../shared/bench/twelve-days.yaml
parameters: { co2Cap: 350000, priceLevel: 1, demandLevel: 1 }
carriers:
  electricity: { demand: demandLevel * power, import: { price: priceLevel * spot } }
  heat: { demand: demandLevel * heat }
futures:
  f0: { probability: 0.1, set: { priceLevel: 0.7, demandLevel: 0.9 } }
  f1: { probability: 0.1, set: { priceLevel: 1.167, demandLevel: 0.922 } }
  f2: { probability: 0.1, set: { priceLevel: 0.967, demandLevel: 0.944 } }
  f3: { probability: 0.1, set: { priceLevel: 0.767, demandLevel: 0.967 } }
  f4: { probability: 0.1, set: { priceLevel: 1.233, demandLevel: 0.989 } }
  f5: { probability: 0.1, set: { priceLevel: 1.033, demandLevel: 1.011 } }
  f6: { probability: 0.1, set: { priceLevel: 0.833, demandLevel: 1.033 } }
  f7: { probability: 0.1, set: { priceLevel: 1.3, demandLevel: 1.056 } }
  f8: { probability: 0.1, set: { priceLevel: 1.1, demandLevel: 1.078 } }
  f9: { probability: 0.1, set: { priceLevel: 0.9, demandLevel: 1.1 } }

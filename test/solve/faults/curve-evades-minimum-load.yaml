# At its least load the boiler gives 45 kW, and 10 are wanted. Under two part-load lines the other 35 kW vanish.
# expect: {"warns": ["boiler"]}
time: { weight: 1 }
carriers: { heat: { demand: 10, import: { price: 1 } }, gas: { import: { price: 0.1 } } }
technologies:
  { boiler: { kind: converter, input: gas, outputs: { heat: [{ perInput: 0.9 }] }, minLoad: 0.5, size: 100 } }
sweep:
  {
    cases:
      {
        oneLine: {},
        twoLines: { technologies.boiler.outputs.heat: [{ perInput: 0.9 }, { perInput: 0.8, perSize: 0.05 }] },
      },
  }
solver: { gap: 0 }

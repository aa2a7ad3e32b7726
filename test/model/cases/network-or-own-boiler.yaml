# The near house is worth 50 m of pipe (50 + 10); the far one builds its own boiler (300 + 10), as does the plant (300).
# expect: {"cost": 670}
time: { weight: 1 }
carriers: { heat: {}, gas: { import: { price: 1 } } }
technologies:
  { boiler: { kind: converter, input: gas, outputs: { heat: 1 }, size: { max: 100 }, investment: { fixed: 300 } } }
sites:
  plant: { at: [0, 0], grid: [gas], technologies: [boiler] }
  near: { at: [30, 40], demand: { heat: 10 } }
  far: { at: [330, 440], grid: [gas], demand: { heat: 10 }, technologies: [boiler] }
streets: [[plant, near], [near, far]]
networks: { heat: { twoWay: false, size: { max: 100 }, investment: { fixed: 1 } } }
solver: { gap: 0 }

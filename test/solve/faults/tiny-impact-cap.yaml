# The cap allows half of the gas: 200 + 600, whatever r is.
# expect: {"costs": [800, 800, 800, 800, 800, 800]}
extends: tiny-impact-front-hourly.yaml
objective: { caps: { ozone: 2000 * r } }
sweep: { pareto: null, grid: { solver.strategy: [direct, decomposed], r: [1e-8, 1e-10, 1e-13] } }
solver: { gap: 0.001 }

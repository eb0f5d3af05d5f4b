base: ../..
instance: roads
model: median
method: milp
p: 2
q: 1
collection: 0
distribution: 0
grid:
  formulation:
    steep: {alpha: 0.2}
    flat: {alpha: 0.8}
  Rate:
    once: {seed: 1}
  investment:
    none: {hub_cost_scale: 0}
  rounds:
    many: {gap: 1.0e-05}

"""`maxcover` with fewer and stronger rows than the source paper has."""

from itertools import combinations, permutations

import pyomo.environ as pyo

import hubbench


@hubbench.formulation
def build(instance):
    if instance.problem != "maxcover":
        raise NotImplementedError("this model is for maxcover")
    d, w, o = instance.network.distances, instance.network.flows, instance.center
    nodes = [i for i in range(1, instance.network.size + 1) if i != o]
    pairs = list(combinations(nodes, 2))

    def too_long(i, j, m, l):
        trunks = 0 if j == l else instance.alpha * (d[j - 1, o - 1] + d[l - 1, o - 1])
        return d[i - 1, j - 1] + trunks + d[m - 1, l - 1] > instance.beta * (1 + 1e-9)

    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(nodes, nodes, within=pyo.Binary)
    model.y = y = pyo.Var(pairs, bounds=(0, 1))
    model.rows = rows = pyo.ConstraintList()
    rows.add(sum(x[j, j] for j in nodes) == instance.p)
    for i in nodes:
        rows.add(sum(x[i, j] for j in nodes) <= 1)
    for i, j in permutations(nodes, 2):
        rows.add(x[i, j] <= x[j, j])
        rows.add(y[min(i, j), max(i, j)] <= sum(x[i, l] for l in nodes))
        for m in set(nodes) - {i}:
            rows.add(x[i, j] + sum(x[m, l] for l in nodes if too_long(i, j, m, l)) <= 1)
    for j, l in pairs:
        if too_long(j, j, l, l):
            rows.add(x[j, j] + x[l, l] <= 1)
    flow = sum((w[i - 1, m - 1] + w[m - 1, i - 1]) * y[i, m] for i, m in pairs)
    model.covered = pyo.Objective(expr=flow, sense=pyo.maximize)
    return model

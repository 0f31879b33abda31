"""Random hubs for the three problems on a star."""

import random
import time

import hubbench


def sample(instance, time_limit, seed):
    """Draw hubs at random, send each node to the nearest, and keep the best design."""
    deadline = time.perf_counter() + 0.9 * time_limit
    rng = random.Random(seed)
    d = instance.network.distances
    numbers = range(1, instance.network.size + 1)
    nodes = [i for i in numbers if i != instance.center]
    found = {}
    for _ in range(500):
        count = rng.randint(1, len(nodes)) if instance.problem == "cover" else instance.p
        hubs = rng.sample(nodes, count)
        hub_of = {i: min(hubs, key=lambda j: (d[i - 1, j - 1], j != i)) for i in nodes}
        while True:
            design = hubbench.Design(hub_of.get(i) for i in numbers)
            verdict = hubbench.check(instance, design)
            spokes = [i for i in verdict.longest_pair or () if i not in hubs]
            if verdict or instance.problem != "maxcover" or not spokes:
                break
            del hub_of[rng.choice(spokes)]  # maxcover may leave a node out
        if verdict:
            found[verdict.objective] = design
        if time.perf_counter() > deadline:
            break
    best = max if instance.maximize else min
    return found[best(found)] if found else None

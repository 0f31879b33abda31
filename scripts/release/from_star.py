"""A method for `usaphcp` and `umaphcp` that borrows its design from the star's `center`.

Under the triangle inequality, a path through the star's center is no shorter than one that goes
straight from hub to hub. With many hubs, the star's heuristic often finds the better design.
"""

import hubbench


def from_star(instance: hubbench.HubCenter, time_limit: float, seed: int) -> hubbench.Design | None:
    star = hubbench.Center(instance.network, p=instance.p, alpha=instance.alpha)
    design = hubbench.solve(star, "heuristic", time_limit=0.9 * time_limit, seed=seed).design
    if design is None or design.allocation is None:
        return None
    if instance.allocation == "multiple":
        return hubbench.Design(hubs=design.hubs)
    from_center = instance.network.distances[star.center - 1]
    nearest = min(design.hubs, key=lambda hub: from_center[hub - 1])
    return hubbench.Design(hub or nearest for hub in design.allocation)

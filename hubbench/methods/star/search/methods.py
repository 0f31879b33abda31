"""`exact` and `heuristic` on a star."""

import functools

import numpy as np

from hubbench.arrays import Ints
from hubbench.data.networks.network import Network
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, exact_method, heuristic_method
from hubbench.methods.star.search.searches import Search, incumbent_for, optimize, search_for
from hubbench.problems.star.arrays import Star
from hubbench.problems.star.instances import Center, Cover, MaxCover, StarInstance


def _exact(instance: StarInstance, settings: Settings) -> Incumbent[Ints]:
    return optimize(*_begin(instance, settings))


def _heuristic(instance: StarInstance, settings: Settings) -> Incumbent[Ints]:
    search, incumbent = _begin(instance, settings)
    rng = np.random.default_rng(settings.seed)
    search.guess(incumbent, rng, incumbent.deadline, thorough=True)
    return incumbent


def _begin(instance: StarInstance, settings: Settings) -> tuple[Search, Incumbent[Ints]]:
    star = Star(instance)
    search, incumbent = search_for(star), incumbent_for(star, settings)
    if settings.start:
        incumbent.offer(hub_of := star.hub_of(settings.start), search.value(hub_of))
    return search, incumbent


@functools.cache
def load_kernels(problem: str) -> None:
    """Solve a toy instance that takes the search through every kernel."""
    places = np.arange(12.0)
    distances = np.hypot(places[:, None] % 4 - places % 4, places[:, None] // 4 - places // 4)
    network = Network(1 + np.outer(places, places[::-1]) % 7, distances)
    toys: dict[str, StarInstance] = {
        "center": Center(network, alpha=0.5, p=3),
        "maxcover": MaxCover(network, alpha=0.5, p=2, beta=3.0),
        "cover": Cover(network, alpha=0.5, beta=3.5, fixed_cost_scale=3.0),
    }
    _exact(toys[problem], Settings())


EXACT = exact_method(_exact, lambda instance: load_kernels(instance.problem))
HEURISTIC = heuristic_method(_heuristic, lambda instance: load_kernels(instance.problem))

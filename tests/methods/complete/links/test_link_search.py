"""The search for hub links, against brute force."""

import numpy as np
import pytest
import variant_oracle as oracle

import hubbench
from hubbench.methods.complete.links.enumeration import link_sets
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent


@pytest.mark.parametrize("name", ["umaphmpi", "umahlpi"])
def test_the_links_of_the_optimum_survive(name):
    for seed in range(6):
        instance = oracle.instance(name, seed, directed=seed % 2 == 1)
        incumbent, best = Incumbent(Settings(), lambda design: design), oracle.optimum(instance)
        hubs = np.array(oracle.optimal_design(instance).hubs)
        for found in link_sets(instance, hubs - 1, incumbent):
            design = hubbench.Design(hubs=hubs.tolist(), hub_links=(found.links + 1).tolist())
            incumbent.offer(design, oracle.value(instance, design))
        assert incumbent.value == pytest.approx(best)

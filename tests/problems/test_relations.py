"""Relations between instances, held against enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import oracle
import pytest
import variant_oracle
from complete_helpers import COSTS, LENGTHS, brute_force, every_design, tiny_instance

from hubbench import Center, Design, HubCenter, HubLocation, HubMedian, check, load
from hubbench.problems.relations import designs_with_hubs_of, relaxes

CAB = load("cab10")
SCALED = "alpha", "collection", "distribution", "beta", "fixed_costs", "fixed_cost_scale"


def variants(instance):
    """The instance, and those that differ from it in one parameter, either way."""
    given = instance.parameters
    changes = [
        {name: getattr(instance, name) * factor}
        for name in (*SCALED, "capacities")
        for factor in (0.5, 2)
        if name in given and not (name == "alpha" and "center" in given and factor > 1)
    ]
    if "p" in given:
        changes += [{"p": p} for p in (1, 2, 3)]
    if "center" in given:
        changes += [{"center": instance.center % instance.network.size + 1}]
    else:
        free = {"capacities": None} if "capacities" in given else {}
        changes += [free | {"allocation": kind} for kind in ("single", "multiple")]
    return [instance, *(replace(instance, **change) for change in changes)]


@pytest.mark.parametrize("problem", [*COSTS, *LENGTHS, "center", "maxcover", "cover"])
def test_a_relaxation_is_never_worse_than_its_instance(problem):
    on_a_star = problem not in (*COSTS, *LENGTHS)
    make = oracle.random_instance if on_a_star else tiny_instance
    optimum, related = oracle.optimum if on_a_star else brute_force, 0
    for seed in range(6):
        solved = [(variant, optimum(variant)) for variant in variants(make(problem, seed, 4))]
        for (wide, bound), (narrow, value) in itertools.permutations(solved, 2):
            if relaxes(wide, narrow) and value is not None:
                related += bound != value
                assert (bound - value if wide.maximize else value - bound) >= -1e-9 * value
    assert related


def loosened(instance):
    """Instances that differ in one part, of which none may be worse."""
    n, p, q = instance.network.size, getattr(instance, "p", 0), getattr(instance, "q", None)
    given = {name: value for name, value in vars(instance).items() if value is not None}
    changes = [{name: None} for name in (*variant_oracle.SIDES, "capacities") if name in given]
    changes += [{name: 1.3 * given[name]} for name in ("capacities", "max_length") if name in given]
    if "link_costs" in given:
        changes.append({"link_costs": instance.link_costs / 2})
    if q is not None and q < p * (p - 1) // 2:
        changes.append({"q": q + 1})
    if instance.allocation != "multiple":
        changes.append({"allocation": "r", "r": min(n, (instance.r or 1) + 1)})
        changes.append({"allocation": "multiple", "r": None})
    return [replace(instance, **change) for change in changes]


@pytest.mark.parametrize(
    "name",
    [
        name if name in ("csaphmpi", "uraphcp") else pytest.param(name, marks=pytest.mark.slow)
        for name in variant_oracle.NAMES
    ],
)
def test_more_links_more_capacity_a_greater_r_and_fewer_rules_never_cost_more(name):
    for narrow in variant_oracle.every_instance(1, [name], size=4):
        value = variant_oracle.optimum(narrow)
        for wide in loosened(narrow):
            assert relaxes(wide, narrow)
            bound = variant_oracle.optimum(wide)
            if value is not None:
                assert (bound - value if wide.maximize else value - bound) >= -1e-9 * value
            if bound != pytest.approx(value):
                assert not relaxes(narrow, wide)


def test_which_instances_are_relaxations():
    single = HubMedian(CAB, p=3, alpha=0.4)
    multiple = replace(single, allocation="multiple")
    capacitated = HubLocation(CAB, alpha=0.4, fixed_costs=100, capacities=0.5)
    assert relaxes(multiple, single)
    assert relaxes(replace(multiple, p=4, alpha=0.2), single)
    assert relaxes(replace(capacitated, capacities=None), capacitated)
    assert not relaxes(single, multiple)
    assert not relaxes(replace(single, p=4), single)  # a further hub must serve itself
    assert not relaxes(replace(multiple, normalize=False), single)
    assert not relaxes(replace(multiple, network=load("cab15")), single)
    assert not relaxes(HubCenter(CAB, p=3, alpha=0.4, allocation="multiple"), single)


def test_hubs_carry_over_between_a_star_and_a_complete_network():
    on_a_star = Design([2, 2, 5, 5, 5, 2, 2, None, 5, 2])
    complete = list(designs_with_hubs_of(on_a_star, HubCenter(CAB, p=2, alpha=0.4)))
    assert Design([2, 2, 5, 5, 5, 2, 2, 5, 5, 2]) in complete  # Denver is nearer to Cincinnati
    star = Center(CAB, p=2, alpha=0.4)
    assert all(check(star, design) for design in designs_with_hubs_of(complete[0], star))


@pytest.mark.parametrize("seed", range(12))
def test_where_costs_count_no_single_node_gains_by_another_hub(seed):
    instance = replace(tiny_instance("usaphmp", seed, 5), p=2)
    values = {design.allocation: value for design, value in every_design(instance)}
    *_, found = designs_with_hubs_of(Design(hubs=[2, 4]), instance)
    near = [
        value
        for allocation, value in values.items()
        if set(allocation) == {2, 4} and np.not_equal(allocation, found.allocation).sum() <= 1
    ]
    assert values[found.allocation] == pytest.approx(min(near), rel=1e-6)

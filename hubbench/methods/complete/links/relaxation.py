"""A branch's Lagrangian relaxation, which it inherits from its parent."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hubbench.arrays import Bools, Floats
from hubbench.methods.complete.links.kernels.ascent import ascend
from hubbench.methods.complete.links.kernels.state import (
    CLOSED,
    FREE,
    LEAST_LEVEL,
    SINK,
    SOURCE,
    SURE,
    Domain,
    Gains,
    Levels,
    Model,
    Multipliers,
)
from hubbench.methods.complete.multiple.branch import HubBranch
from hubbench.methods.complete.variants.kernels.links import find_ways
from hubbench.methods.kernels.deadline import Deadline

_WATCHED = 4  # links for each hub, beyond those in use, that every step heeds
_LIGHTEST = 0.01  # no node counts as lighter than this share of the mean
_FARTHEST = 10  # mean paths; a huge first potential would take too many steps to come back


@dataclass(eq=False)
class Relaxation:
    """What takes the time raises `OutOfTimeError` at the deadline."""

    model: Model
    deadline: Deadline
    path: float
    """About what a unit of flow cost when the multipliers were new."""
    domain: Domain
    dual: Multipliers
    levels: Levels
    gains: Gains

    @classmethod
    def of(cls, model: Model, deadline: Deadline, branch: HubBranch, path: float) -> "Relaxation":
        """With all links free."""
        hubs, origins, destinations = branch.hubs, model.origins, model.destinations
        h, n, direct = len(hubs), len(model.fixed), model.direct
        potentials = np.empty((len(origins), h + 2, origins.shape[1]))
        for k, hub in enumerate(hubs):
            potentials[:, k] = (direct[origins, hub] - direct[hub, destinations]) / 2
        potentials[:, SINK] = (direct[origins, destinations] + path / 2) / 2
        potentials[:, SOURCE] = -potentials[:, SINK]
        dual = Multipliers(
            potentials.clip(-_FARTHEST * path, _FARTHEST * path, out=potentials),
            velocity=np.zeros(potentials.shape),
            weights=model.flows.copy(),
            allocation=np.zeros(n),
            capacity=np.zeros(h),
            degree=np.zeros(h),
            cover=np.zeros(0),
            number=np.zeros(1),
            shares=np.full((h, h), 0.5),
        )
        links = np.triu(np.full((h, h), FREE), 1)
        access = np.array([model.collect[hubs], model.deliver[hubs]] * 2)
        domain = Domain(hubs, branch.opened[hubs], links, np.zeros((0, h), bool), *access)
        levels = Levels(
            hubs=np.maximum(branch.fractional[hubs], LEAST_LEVEL),
            links=links * min(2 / h, 1.0),
            allocations=np.full((h, n), min(model.r / model.fewest, 1.0)),
            loads=np.zeros(h),
        )
        gains = Gains(np.zeros(h), np.zeros((h, h)), np.zeros((h, n)))
        return cls(model, deadline, path, domain, dual, levels, gains)

    @property
    def nbytes(self) -> int:
        return 2 * self.dual.potentials.nbytes + 6 * self.domain.collect.nbytes

    def within(self, branch: HubBranch) -> "Relaxation":
        """A copy for a branch that has decided more hubs."""
        hubs, old, dual, levels = branch.hubs, self.domain, self.dual, self.levels
        kept = np.searchsorted(old.hubs, hubs)
        both, rows = (kept[:, None], kept), np.append(kept, [SOURCE, SINK])
        access = (one[kept] for one in (old.collect, old.deliver, old.inward, old.onward))
        covers = old.covers.take(kept, axis=1)
        domain = Domain(hubs, branch.opened[hubs], old.links[both], covers, *access)
        dual = Multipliers(
            dual.potentials.take(rows, axis=1),
            dual.velocity.take(rows, axis=1),
            dual.weights.copy(),
            dual.allocation.copy(),
            dual.capacity[kept],
            dual.degree[kept],
            dual.cover.copy(),
            dual.number.copy(),
            dual.shares[both],
        )
        z = np.maximum(branch.fractional[hubs], LEAST_LEVEL)
        levels = Levels(z, levels.links[both], levels.allocations[kept], levels.loads[kept])
        gains = Gains(self.gains.hubs[kept], self.gains.links[both], self.gains.allocations[kept])
        return replace(self, domain=domain, dual=dual, levels=levels, gains=gains)

    def ways(self, links: Bools) -> Floats:
        """What transfer costs from each hub to each over these links."""
        hubs, ways = self.domain.hubs, np.empty(links.shape)
        find_ways(self.model.direct[hubs[:, None], hubs], links | links.T, ways, self.deadline)
        return ways

    def ascend(self, widths: Floats, covers: Floats) -> tuple[float, Floats]:
        """Take steps. No design costs less than the base plus the reduced costs of its hubs.

        `covers` are by nodes, and begin with those of all earlier calls.
        """
        model, links, n = self.model, self.domain.links, len(self.model.fixed)
        if model.max_length < math.inf:
            self._bar_long_paths()
            self.domain = self.domain._replace(covers=covers.take(self.domain.hubs, axis=1) > 0)
            new = np.zeros(len(covers) - len(self.dual.cover))
            self.dual = self.dual._replace(cover=np.append(self.dual.cover, new))
        traffic = np.full(n, _LIGHTEST * model.total / n)
        for nodes in (model.origins, model.destinations):
            traffic += np.bincount(nodes.ravel(), self.dual.weights.ravel(), n)
        in_use = (self.levels.links * links > 0) | (links == SURE)
        ends = np.argwhere(links != CLOSED)
        ends = ends[np.where(in_use, -math.inf, -self.gains.links)[*ends.T].argsort(kind="stable")]
        state = self.domain, self.dual, self.levels, self.gains
        watched = int(in_use.sum()) + _WATCHED * len(links)
        base = ascend(model, *state, traffic, ends.copy(), watched, widths, self.deadline)
        return base, np.bincount(self.domain.hubs, -self.gains.hubs, n).astype(float)

    def _bar_long_paths(self) -> None:
        """Update `inward` and `onward`. A node's only hub must be near enough for all its pairs."""
        model, domain = self.model, self.domain
        ways, limit = self.ways(domain.links != CLOSED), model.max_length
        for k, (collect, deliver) in enumerate(zip(domain.collect, domain.deliver, strict=True)):
            domain.inward[k] = (ways[:, k, None] + domain.collect).min(axis=0)
            domain.onward[k] = (ways[k, :, None] + domain.deliver).min(axis=0)
            if model.r == 1:
                outward = model.has_flow & (collect[:, None] + domain.onward[k] > limit)
                inward = model.has_flow & (domain.inward[k, :, None] + deliver > limit)
                barred = outward.any(axis=1) | inward.any(axis=0)
                collect[barred] = deliver[barred] = math.inf

    def fix_links(self, slack: float) -> None:
        """Decide each link whose other choice would raise the last bound by `slack`."""
        links, gains, opened = self.domain.links, self.gains.links, self.domain.opened
        links[(links == FREE) & (gains <= -slack)] = CLOSED
        links[(links == FREE) & (gains >= slack) & opened & opened[:, None]] = SURE

    def propagate(self) -> bool:
        """With all hubs open, decide the links that their number forces. False if none will do."""
        links = self.domain.links
        fewest = len(links) + self.model.surplus
        if self.model.is_counted:
            apart = np.isinf(self.ways(links == SURE))
            components = len(set(apart.argmin(axis=1)))
            cycles = fewest - (links == SURE).sum() - (components - 1)
            if cycles < 0:
                return False
            if cycles == 0:
                links[(links == FREE) & ~apart] = CLOSED
        if (spare := (links != CLOSED).sum() - fewest) == 0:
            links[links == FREE] = SURE
        return bool(spare >= 0 and self.ways(links != CLOSED).max() < math.inf)

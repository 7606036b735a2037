"""A genetic algorithm that picks a fixed number of different items from a list."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from taudelta.kernel.packing import Floats

#: [individual, gene]: places in the list, in rising order.
Population = NDArray[np.intp]

_SIZE = 200


class Evolution:
    def __init__(self, items: int, genes: int, seed: int) -> None:
        self._items = items
        self._random = np.random.default_rng(seed)
        chosen = self._random.random((_SIZE, items)).argsort(axis=1)[:, :genes]
        self.population: Population = np.sort(chosen, axis=1)

    def evolve(self, cost: Callable[[Population], Floats], generations: int) -> None:
        """Afterwards the population is in the order of its cost, and holds no individual twice."""
        costs = cost(self.population)
        for _ in range(generations):
            children = self._children()
            pool, first = np.unique(
                np.vstack([self.population, children]), axis=0, return_index=True
            )
            costs = np.concatenate([costs, cost(children)])[first]
            survivors = np.argsort(costs, kind="stable")[:_SIZE]
            self.population, costs = pool[survivors], costs[survivors]

    def _children(self) -> Population:
        random, (count, genes) = self._random, self.population.shape
        # The population is sorted, so the lower of two places wins a tournament.
        mother, father = self.population[random.integers(count, size=(2, 2, 2 * _SIZE)).min(axis=0)]
        children = np.where(random.random(mother.shape) < 0.7, mother, father)
        draw = random.random(children.shape) * genes
        nudged = children + random.choice([-2, -1, 1, 2], size=children.shape)
        children = np.where(draw < 1.5, nudged.clip(0, self._items - 1), children)
        children = np.where(draw < 0.8, random.integers(self._items, size=children.shape), children)
        children.sort(axis=1)
        return np.asarray(children[(np.diff(children, axis=1) > 0).all(axis=1)])

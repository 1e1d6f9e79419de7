"""A short genetic algorithm on `evaluate_many`. Edit to taste.

Zheng and Liu ran one for 5,000 generations and 10 hours. Brito et al. compare with it but do not
describe it, so this one is our own.
"""

import time

import numpy as np

import fvrptw_fast as fv

PENALTY = 5.0  # for each unit of violation


def evolve(instance, alpha, generations=5_000, size=200, seed=0):
    """The routes of the fittest plan. The genes are the customers, and the gaps between routes."""
    random = np.random.default_rng(seed)
    customers = instance.n_customers
    vehicles = min(sum(vehicle.count for vehicle in instance.vehicles), customers)
    node_of = np.concatenate([np.arange(1, customers + 1), np.zeros(vehicles - 1, int)])
    length = len(node_of)
    places = np.arange(length)

    def costs_of(orders):
        cost, _, violation = fv.evaluate_many(instance, node_of[orders], alpha=alpha)
        return cost + PENALTY * (violation + (violation > 0))

    def reversed_in_part(orders):
        first, last = np.sort(random.integers(length, size=(2, size, 1)), axis=0)
        inside = (first <= places) & (places <= last)
        return np.take_along_axis(orders, np.where(inside, first + last - places, places), axis=1)

    population = random.random((size, length)).argsort()
    costs = costs_of(population)
    for _ in range(generations):
        # A child begins as one parent does, and has its other genes in the order of the other.
        own = population.argsort()
        other = own[random.permutation(size)]
        cuts = random.integers(2 * length, size=(size, 1))
        children = reversed_in_part(np.where(own < cuts, own, length + other).argsort())
        child_costs = costs_of(children)
        better = child_costs <= costs
        population[better] = children[better]
        costs[better] = child_costs[better]
    best = node_of[population[costs.argmin()]]
    return [route[route > 0].tolist() for route in np.split(best, np.flatnonzero(best == 0))]


if __name__ == "__main__":
    instance = fv.example("zheng-liu-18")
    began = time.perf_counter()
    plan = fv.evaluate(instance, evolve(instance, 0.9), alpha=0.9)
    seconds = time.perf_counter() - began
    print(f"5,000 generations in {seconds:.1f} s: cost {plan.cost:.1f}, feasible {plan.feasible}")

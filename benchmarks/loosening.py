"""Whether a looser problem gets a worse plan: python benchmarks/loosening.py

Each generated instance is loosened in each way, at random. The old plan still holds then, so the
search should do no worse. A result is reported if even its best seed is worse than the original's
worst by more than the margin.
"""

import argparse
from dataclasses import replace
from statistics import fmean

import numpy as np

import fvrptw_fast as fv

MARGIN = 0.002
HIGH_PRICE = 1e6
FEATURES = ((), ("costs",), ("limits", "depots"), ("costs", "skills", "dimensions"), ("reloads",))


def with_vehicle(instance, vehicle):
    return replace(instance, vehicles=[*instance.vehicles, replace(vehicle, id="spare")])


def scaled(capacity, factor):
    if isinstance(capacity, dict):
        return {name: factor * amount for name, amount in capacity.items()}
    return factor * capacity


def dear_spare_vehicle(instance, random):
    cost = {str(random.choice(["fixed_cost", "distance_cost"])): random.choice([1e3, 1e5])}
    return with_vehicle(instance, replace(instance.vehicles[0], count=1, **cost))


def larger_vehicles(instance, random):
    usual = instance.vehicles[-1]
    factor = random.uniform(1.2, 2)
    costs = {
        "fixed_cost": factor**1.3 * usual.fixed_cost,
        "distance_cost": factor * usual.distance_cost,
    }
    return with_vehicle(instance, replace(usual, capacity=scaled(usual.capacity, factor), **costs))


def larger_capacity(instance, random):
    factor = random.uniform(1.01, 1.1)
    fleet = [replace(each, capacity=scaled(each.capacity, factor)) for each in instance.vehicles]
    return replace(instance, vehicles=fleet)


def wider_windows(instance, random):
    window = instance.window.copy()
    window[instance.depots :, 1] += 50 * (random.random(instance.n_customers) < 0.1)
    return replace(instance, window=window)


def optional_stops(instance, random):
    penalty = np.full(len(instance.ids), np.inf)
    count = random.choice([1, instance.n_customers])
    penalty[instance.depots + random.permutation(instance.n_customers)[:count]] = HIGH_PRICE
    return replace(instance, penalty=penalty)


LOOSENINGS = (dear_spare_vehicle, larger_vehicles, larger_capacity, wider_windows, optional_stops)


def original(number, customers):
    """Every other one has vehicles so dear that their number matters most."""
    instance = fv.generate(customers, seed=number, features=FEATURES[number % len(FEATURES)])
    fleet = [replace(v, fixed_cost=v.fixed_cost + 1000 * (number % 2)) for v in instance.vehicles]
    return replace(instance, vehicles=fleet)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=10)
    parser.add_argument("--customers", type=int, default=150)
    parser.add_argument("--steps", type=int, default=100_000)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()

    def costs(instance):
        effort = {"iterations": options.steps, "restarts": options.seeds}
        return fv.solve(instance, **effort).restart_costs

    rises = {loosen: [] for loosen in LOOSENINGS}
    for number in range(options.instances):
        instance = original(number, options.customers)
        before = costs(instance)
        for way, loosen in enumerate(LOOSENINGS):
            after = costs(loosen(instance, np.random.default_rng([number, way])))
            rises[loosen].append(100 * (after.mean() / before.mean() - 1))
            if after.min() > before.max() * (1 + MARGIN):
                print(f"Worse: instance {number}, {loosen.__name__}, by {rises[loosen][-1]:.2f}%")
    for loosen, found in rises.items():
        print(f"{loosen.__name__}: {fmean(found):+.2f}% on average, {max(found):+.2f}% at worst")


if __name__ == "__main__":
    main()

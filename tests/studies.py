"""Simulated studies whose truth is known, and a plain permutation test. Also for the benchmarks."""

import numpy as np

import gw_notebook as gw

PLANTED = ("n1", "n4")


def symmetric_noise(rng, size):
    upper = np.triu(rng.normal(size=(size, size)), 1)
    return upper + upper.T


def shuffled(matrix, rng):
    order = rng.permutation(len(matrix))
    return gw.Network(matrix[np.ix_(order, order)], labels=[f"n{i}" for i in order])


def around_a_template(rng, count, size, noise):
    template = symmetric_noise(rng, size)
    return np.array([template + noise * symmetric_noise(rng, size) for _ in range(count)])


def planted(rng, effect, count=30, size=10, noise=0.2):
    """Matrices and their groups. The second has ``effect`` standard deviations more at PLANTED."""
    matrices, groups = around_a_template(rng, count, size, noise), np.arange(count) % 2
    matrices[groups == 1, 1, 4] += effect * noise
    matrices[groups == 1, 4, 1] += effect * noise
    return matrices, groups


def names_of(mean):
    """For each node of a mean, the label that most of its mass goes to."""
    votes = [{} for _ in range(len(mean.network))]
    for a in mean.alignments:
        for i, j, mass in zip(a.source_index, a.target_index, a.mass, strict=True):
            votes[i][a.target.labels[j]] = votes[i].get(a.target.labels[j], 0) + mass
    return [max(own, key=own.get) for own in votes]


def significant_pairs(found):
    frame, names = found.to_frame().query("p_value <= 0.05"), names_of(found.mean)
    pairs = zip(frame["row"], frame["column"], strict=True)
    return {tuple(sorted((names[i], names[k]))) for i, k in pairs}


# Each null study returns a function, its arguments and its options. None has the effect tested.


def equal_groups(rng):
    networks = [shuffled(m, rng) for m in around_a_template(rng, 12, 4, 0.5)]
    return gw.compare_groups, (networks, [0] * 6 + [1] * 6), {}


def unequal_groups_and_sizes(rng):
    networks = [rng.exponential(size=(size, size)) for size in rng.integers(3, 6, 13)]
    return gw.compare_groups, (networks, [0] * 3 + [1] * 4 + [2] * 6), {}


def confounded(rng):
    """Age changes the networks, and the second group is older."""
    groups = np.arange(16) % 2
    age = 1.5 * groups + rng.normal(size=16)
    ageing = 0.3 * age[:, None, None] * symmetric_noise(rng, 4)
    networks = [shuffled(m, rng) for m in around_a_template(rng, 16, 4, 0.3) + ageing]
    return gw.compare_groups, (networks, groups), {"covariates": age}


def _related(rng, families, members):
    shared = around_a_template(rng, families, 4, 0.5).repeat(members, axis=0)
    networks = [shuffled(m + 0.2 * symmetric_noise(rng, 4), rng) for m in shared]
    return networks, np.arange(families).repeat(members)


def pairs(rng):
    networks, pair = _related(rng, 9, 2)
    return gw.compare_groups, (networks, [0, 1] * 9), {"strata": pair}


def whole_litters(rng):
    networks, litter = _related(rng, 10, 2)
    return gw.compare_groups, (networks, litter % 2), {"strata": litter}


def no_trend(rng):
    networks = [shuffled(m, rng) for m in around_a_template(rng, 12, 4, 0.5)]
    return gw.regress, (networks, rng.exponential(size=12)), {}


def smallest_p_values(study, runs, seed, **more):
    """(runs, 3): of the whole test, of any entry and of any node."""
    rng, found = np.random.default_rng(seed), []
    for run in range(runs):
        function, arguments, options = study(rng)
        options |= {"permutations": 199, "seed": run, "progress": False, "n_jobs": 1} | more
        result = function(*arguments, **options)
        found.append([result.p_value, result.entry_p_values.min(), result.node_p_values.min()])
    return np.array(found)


def freedman_lane(values, tested, nuisance, orders):
    """The textbook test by least squares: p-values of the whole, and of each column by max F."""

    def residuals(design, y):
        return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]

    def f_ratios(y):
        reduced = (residuals(nuisance, y) ** 2).sum(axis=0)
        full = (residuals(np.c_[nuisance, tested], y) ** 2).sum(axis=0)
        return (reduced.sum() - full.sum()) / full.sum(), (reduced - full) / full

    left, (whole, each) = residuals(nuisance, values), f_ratios(values)
    null = [f_ratios(values - left + left[list(order)]) for order in orders]
    wholes, maxima = np.array([(w, e.max()) for w, e in null]).T
    return (wholes >= whole * (1 - 1e-9)).mean(), (maxima[:, None] >= each * (1 - 1e-9)).mean(0)

"""Attributes and known pairs, beside POT's fused GW. Nodes are shuffled throughout."""

from __future__ import annotations

import itertools
import warnings
from functools import partial

import numpy as np
import ot
import planted
import realdata
from sklearn.model_selection import GridSearchCV, StratifiedKFold, cross_val_score
from sklearn.svm import SVC

import gw_notebook as gw
from gw_notebook._types import Array

from .harness import Rows, duration, main, timed

ATOMS, ALPHA = "node_labels", 0.8


def shuffled_set(name: str, rng: np.random.Generator) -> gw.Dataset:
    def shuffled(x: gw.Network) -> gw.Network:
        order = rng.permutation(len(x))
        return gw.Network(
            x.matrix[np.ix_(order, order)],
            positions=None if x.positions is None else x.positions[order],
            attributes={key: values[order] for key, values in x.attributes.items()},
        )

    networks = gw.read_many(realdata.ROOT / "tu" / name)
    return gw.Dataset(map(shuffled, networks), networks.classes)


def for_pot(networks: list[gw.Network], name: str) -> list[tuple[Array, Array]]:
    """Each one's features, with categories one-hot, and its matrix."""
    values = [x.attributes[name] for x in networks]
    if values[0].dtype == object:
        kinds = np.unique(np.concatenate(values))
        values = [1.0 * (own[:, None] == kinds) for own in values]
    return [(np.array(own), np.array(x.matrix)) for own, x in zip(values, networks, strict=True)]


def pot_square(
    x: tuple[Array, Array], y: tuple[Array, Array], alpha: float = ALPHA, **options: int
) -> float:
    costs = ot.dist(x[0], y[0])
    return ot.gromov.fused_gromov_wasserstein2(costs, x[1], y[1], alpha=alpha, **options)


def pairs(seed: int) -> Rows:
    """500 pairs with atom types, α = 0.8: summed dis², and speed over POT."""
    rng = np.random.default_rng(seed)
    yield "Molecules", "Effort", "dis² over POT's", "Speed, in total", "Speed, median pair"
    for name in ("MUTAG", "BZR", "PTC_MR"):
        networks = shuffled_set(name, rng)
        arrays, figures = for_pot(networks, ATOMS), []
        for i, j in (rng.choice(len(networks), 2, replace=False) for _ in range(500)):
            ours = partial(gw.distance, networks[i], networks[j], attributes=ATOMS, alpha=ALPHA)
            figures.append(
                [timed(pot_square, arrays[i], arrays[j]), timed(ours), timed(ours, effort="fast")]
            )
        (pot, *found), (pot_time, *times) = np.transpose(figures)
        for effort, distances, seconds in zip(("balanced", "fast"), found, times, strict=True):
            speeds = pot_time.sum() / seconds.sum(), np.median(pot_time / seconds)
            square = 4 * (distances @ distances) / pot.sum()
            yield name, effort, f"{square:.3f}", *(f"{speed:.1f}×" for speed in speeds)


def mean(seed: int) -> Rows:
    """The mean of 20 molecules beside `fgw_barycenters`, at the median size, by `frechet_loss`."""
    rng, options = np.random.default_rng(seed), {"attributes": ATOMS, "alpha": ALPHA}
    yield "Molecules", "Loss over POT's", "Our time", "Speed over POT"
    for name in ("MUTAG", "BZR", "PTC_MR"):
        networks = shuffled_set(name, rng)
        networks = networks[rng.choice(len(networks), 20, replace=False)]
        size, (features, matrices) = (
            int(np.median([len(x) for x in networks])),
            zip(*for_pot(networks, ATOMS), strict=True),
        )
        (shares, matrix), before = timed(
            ot.gromov.fgw_barycenters,
            size,
            list(features),
            list(matrices),
            alpha=ALPHA,
            random_state=seed,
        )
        kinds = np.unique(np.concatenate([x.attributes[ATOMS] for x in networks]))
        theirs = gw.Network(
            matrix, attributes={ATOMS: [dict(zip(kinds, row, strict=True)) for row in shares]}
        )
        ours, seconds = timed(
            gw.frechet_mean, networks, size=size, n_jobs=1, progress=False, **options
        )
        ratio = np.divide(*(gw.frechet_loss(z, networks, **options) for z in (ours, theirs)))
        yield name, f"{ratio:.3f}", duration(seconds), f"{before / seconds:.1f}×"


def knowledge(seed: int) -> Rows:
    """What the researcher knows, with and without."""
    rng = np.random.default_rng(seed)
    yield "Work", "With", "Without"
    right = []
    for pair in (planted.worm_pair(*two, rng) for two in itertools.combinations(range(8), 2)):
        some = rng.choice(np.flatnonzero(pair.partner >= 0), 10, replace=False)
        known = dict(zip(some, pair.partner[some], strict=True))
        both = ({"relation": "log", "known": known}, {})
        right.append([pair.right(gw.align(*pair[:2], progress=False, **o).coupling) for o in both])
    yield (
        "28 worm pairs, `log` and 10 known neurons: nodes right",
        *(f"{r:.1%}" for r in np.mean(right, axis=0)),
    )
    everyone = shuffled_set("Letter-med", rng)
    members = [np.flatnonzero(everyone.classes == c) for c in range(15)]
    samples = {
        "the first": [own[:10] for own in members],
        "random": [rng.choice(own, 10, replace=False) for own in members],
    }
    for sample, chosen in samples.items():
        letters, right = everyone[np.concatenate(chosen)], []
        for attributes in ("position", None):
            distances = gw.pairwise_distances(letters, attributes=attributes, progress=False)
            np.fill_diagonal(distances, np.inf)
            right.append(np.mean(letters.classes[distances.argmin(axis=1)] == letters.classes))
        yield (
            f"Letter, {sample} 10 of each class, positions: nearest neighbour right",
            *(f"{r:.1%}" for r in right),
        )


def accuracy(distances: Array, classes: Array, seed: int) -> float:
    """An SVM on exp(−distance / median), whose C is chosen inside each of five folds."""
    kernel = np.exp(-distances / np.median(distances))
    model = GridSearchCV(SVC(kernel="precomputed"), {"C": [0.1, 1, 10, 100]}, cv=3)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about classes smaller than the folds
        return cross_val_score(
            model, kernel, classes, cv=StratifiedKFold(5, shuffle=True, random_state=seed)
        ).mean()


def classes(seed: int) -> Rows:
    """Accuracy on up to 150 of each set, with the automatic alpha, which POT gets too."""
    rng = np.random.default_rng(seed)
    yield "Networks", "Ours", "POT, 200 steps", "Majority class"
    for name, attribute in {"BZR": ATOMS, "PTC_MR": ATOMS, "Cuneiform": "node_attributes"}.items():
        networks = shuffled_set(name, rng)
        networks = networks[rng.permutation(len(networks))[:150]]
        ours = gw.pairwise_distances(networks, attributes=attribute, progress=False)
        alpha = gw.TangentSpace(networks[0], attributes=attribute).fit(networks).alpha_
        arrays, theirs = for_pot(networks, attribute), np.zeros_like(ours)
        for i, j in itertools.combinations(range(len(arrays)), 2):
            theirs[i, j] = theirs[j, i] = (
                max(0, pot_square(arrays[i], arrays[j], alpha, max_iter=200)) ** 0.5
            )
        majority = np.unique(networks.classes, return_counts=True)[1].max() / len(networks)
        yield (
            name,
            *(f"{accuracy(d, networks.classes, seed):.1%}" for d in (ours, theirs)),
            f"{majority:.1%}",
        )


if __name__ == "__main__":
    main(pairs, mean, knowledge, classes)

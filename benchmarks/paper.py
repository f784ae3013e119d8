"""The experiments of Chowdhury and Needham (2020). Figures go to benchmarks/out/.

Figures of the real data sets stay there, since their licences do not allow passing them on.
"""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np
import realdata
import scipy.io
from matplotlib.figure import Figure
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import StratifiedKFold, cross_val_score, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import gw_notebook as gw

from .harness import Rows, duration, main, timed

OUT = Path(__file__).parent / "out"


def keep(figure: Figure, name: str) -> None:
    OUT.mkdir(exist_ok=True)
    figure.savefig(OUT / f"{name}.png", dpi=80, metadata={"Software": None})


def classification(seed: int) -> Rows:
    """Linear SVM on MPEG-7 shapes 0-399, points shuffled, 80/20, mean of 5 splits."""
    shapes, classes = np.array(realdata.shapes(range(400), seed)), np.arange(400) // 20
    results: dict[str, list[tuple[float, float]]] = {
        "Raw matrices": [],
        "One fixed base": [],
        "Fréchet mean": [],
    }
    for split in range(5 * seed, 5 * seed + 5):
        train, test = train_test_split(
            np.arange(400), test_size=0.2, stratify=classes, random_state=split
        )
        for name, base in zip(results, (None, shapes[train[0]], "mean"), strict=True):
            inputs = shapes.reshape(400, -1) if base is None else shapes
            space = [] if base is None else [gw.TangentSpace(base, progress=False)]
            model = make_pipeline(*space, SVC(kernel="linear"))
            _, fitting = timed(model.fit, inputs[train], classes[train])
            accuracy, scoring = timed(model.score, inputs[test], classes[test])
            results[name].append((accuracy, fitting + scoring))
    yield "Features", "Paper", "Ours", "Time for a split"
    for (name, rows), paper in zip(results.items(), ("19%", "84%", "94%"), strict=True):
        accuracy, seconds = np.mean(rows, axis=0)
        yield name, paper, f"{accuracy:.1%}", duration(seconds)


def small_experiments(seed: int) -> Rows:
    """The apples, the block model and the mice."""
    yield "Experiment", "Paper", "Ours"
    pca = gw.tangent_pca(gw.datasets.fetch_mpeg7()[100:120], 3, seed=seed, progress=False)
    keep(gw.plot(pca), "apples")
    yield "Apples: variance in three components", "85%", f"{pca.explained_variance_ratio.sum():.1%}"

    x, zero = scipy.io.loadmat(realdata.ROOT / "sbm" / "sbms.mat")["sbms"][21][0], np.zeros((5, 5))
    half = x.reshape(5, 20, 5, 20).mean(axis=(1, 3)) / 2
    errors = []
    for trial in range(20 * seed, 20 * seed + 20):
        mean = gw.frechet_mean([x, zero], size=5, init=zero, seed=trial).network.matrix
        errors.append(
            min(np.abs(mean[np.ix_(o, o)] - half).max() for o in itertools.permutations(range(5)))
        )
    yield (
        "Block model: largest error from half the block means, 20 seeds",
        "0.1",
        f"{max(errors):.1g}",
    )

    matrices, genotypes = realdata.mice()
    rng = np.random.default_rng(seed)
    shuffled = np.array([m[np.ix_(o, o)] for m in matrices for o in [rng.permutation(332)]])
    folds = StratifiedKFold(4, shuffle=True, random_state=seed)
    for name, model, inputs in (
        ("chance", DummyClassifier(), shuffled),
        ("raw matrices", SVC(kernel="linear"), shuffled.reshape(32, -1)),
        (
            "tangent space",
            make_pipeline(gw.TangentSpace(progress=False), SVC(kernel="linear")),
            shuffled,
        ),
    ):
        accuracy = cross_val_score(model, inputs, genotypes, cv=folds).mean()
        yield f"32 mice by genotype, nodes shuffled, 4 folds: {name}", "", f"{accuracy:.1%}"


def support(seed: int) -> Rows:
    """Entries of the coupling against n + m."""
    rng, imdb = np.random.default_rng(seed), realdata.tu("IMDB-BINARY")[0]
    graphs = [gw.as_network(matrix, relation="shortest_path") for matrix in imdb]
    sets = {
        "Gaussian matrices": [
            [rng.normal(size=(n, n)) for n in rng.integers(5, 100, 2)] for _ in range(150)
        ],
        "1,000 IMDB pairs": [
            [graphs[i] for i in rng.choice(1000, 2, replace=False)] for _ in range(1000)
        ],
    }
    figure = Figure((8, 3.2), layout="constrained")
    yield "Pairs", "Mean support over n+m", "Largest"
    for ax, (name, pairs) in zip(figure.subplots(1, 2), sets.items(), strict=True):
        total, entries = np.array([(len(x) + len(y), len(gw.align(x, y).mass)) for x, y in pairs]).T
        ax.scatter(total, entries, s=6)
        ax.axline((0, 0), slope=1, color="grey", lw=0.8)
        ax.set(title=name, xlabel="n + m", ylabel="entries of the coupling")
        yield name, f"{np.mean(entries / total):.2f}", f"{np.max(entries / total):.2f}"
    keep(figure, "support")


def growth(seed: int) -> Rows:
    """The mean of 5 random networks of 8 to 12 nodes (size up to 200), averaged over 5 draws."""
    rng = np.random.default_rng(seed)
    draws = [[rng.random((n, n)) for n in rng.integers(8, 13, 5)] for _ in range(5)]

    def varied(x: np.ndarray, diagonal: float, asymmetry: float) -> np.ndarray:
        off = (x + x.T) / 2 + asymmetry * (x - x.T) / 2
        return off + np.diag((diagonal - 1) * x.diagonal())

    figure = Figure((8, 5), layout="constrained")
    levels = {"Weight of the diagonal": [0, 1, 2, 4, 8], "Asymmetry": [0, 0.25, 0.5, 0.75, 1]}
    yield "Varied", "Level", "Nodes", "Loss"
    for axes, (name, values) in zip(figure.subplots(2, 2), levels.items(), strict=True):
        table = []
        for value in values:
            setting = (0, value) if name == "Asymmetry" else (value, 0)
            means = [
                gw.frechet_mean([varied(x, *setting) for x in draw], max_size=200, progress=False)
                for draw in draws
            ]
            table.append(np.mean([(len(mean.network), mean.loss) for mean in means], axis=0))
        for ax, column, label in zip(axes, np.transpose(table), ("nodes", "loss"), strict=True):
            ax.plot(values, column, marker="o")
            ax.set(xlabel=name.lower(), ylabel=label, ylim=(0, 1.1 * column.max()))
        for value, (nodes, loss) in zip(values, table, strict=True):
            yield name, value, f"{nodes:.1f}", f"{loss:.3g}"
    keep(figure, "growth")


def geodesics(seed: int) -> Rows:
    """Geodesics between letter graphs."""
    real, drawn = (
        gw.datasets.fetch_tu("Letter-med"),
        gw.datasets.letters("AK", 1, noise=0.05, seed=seed),
    )
    first = [each for each in real if len(each) > 4][seed::97]
    heavy = gw.as_network(drawn[0], measure=np.arange(1, len(drawn[0]) + 1) ** 2)
    yield "Figure", "Result"
    for name, pair in {
        "letter-med": (first[0], first[8]),
        "letters": drawn,
        "letters-masses": (heavy, drawn[1]),
    }.items():
        found = gw.geodesic(*pair)
        keep(gw.plot(found), name)
        yield f"{name}.png", repr(found).strip("<>")


if __name__ == "__main__":
    realdata.offer_to_fetchers()
    main(classification, small_experiments, support, growth, geodesics, threads=None)

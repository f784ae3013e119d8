"""Large shapes whose true correspondence is known. Benchmarks use them too."""

import functools
import warnings

import numpy as np
import realdata
from scipy.spatial import Delaunay

import gw_notebook as gw


def turned(points, rng):
    """Turned at random, and mirrored."""
    turn = np.linalg.qr(rng.normal(size=(points.shape[1],) * 2))[0]
    turn[0] *= -np.sign(np.linalg.det(turn))
    return points @ turn


def potato(size, rng, bump=0.5):
    """Points on an ellipsoid that only one bump keeps from being symmetric."""
    points = rng.normal(size=(size, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    height = bump * np.exp(-8 * ((points - [0.6, 0.6, 0.53]) ** 2).sum(axis=1, keepdims=True))
    return points * (1 + height) * [1.5, 1, 0.7]


def mean_error(found, source_points, target_points):
    """How far the coupling moves its mass, where both sets of points lie as they truly match."""
    gaps = source_points[found.source_index] - target_points[found.target_index]
    return np.average(np.linalg.norm(gaps, axis=1), weights=getattr(found, "mass", None))


@functools.cache
def bunny():
    """Its vertices and its faces."""
    lines = (realdata.ROOT / "scans" / "stanford-bunny.obj").read_text().splitlines()
    rows = {kind: [line.split()[1:] for line in lines if line[:2] == f"{kind} "] for kind in "vf"}
    return np.array(rows["v"], float), np.array(rows["f"], int) - 1


def sheet(size, rng):
    """A flat, lopsided mesh."""
    points = rng.random((size, 2))
    faces = Delaunay(points).simplices
    points[:, 1] *= 0.3 + points[:, 0] ** 2
    return np.pad(points * [2, 1], ((0, 0), (0, 1))), faces


def bent(points, angle):
    """Rolled round a cylinder, so that the longest side spans this angle."""
    centred = points - points.mean(axis=0)
    along, across = np.argsort(np.ptp(points, axis=0))[[-1, 0]]
    radius = np.ptp(centred[:, along]) / angle
    turn, reach = centred[:, along] / radius, radius + centred[:, across]
    centred[:, along], centred[:, across] = reach * np.sin(turn), reach * np.cos(turn)
    return centred


def read_mesh(path, points, faces, order):
    """Through an OBJ file, whose vertex i is ``points[order[i]]``."""
    with path.open("w") as file:
        np.savetxt(file, points[order], "v %.9g %.9g %.9g")
        np.savetxt(file, order.argsort()[faces] + 1, "f %d %d %d")
    with warnings.catch_warnings(action="ignore"):
        return gw.read(path)

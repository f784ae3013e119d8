"""Sparse graphs whose statistics are known."""

import networkx as nx

import gw_notebook as gw


def rewired_rings():
    """A comparison of rings of 50 nodes, with the chord n0 – n25 before and n10 – n35 after."""
    groups, chords = ["before", "after"] * 6, {"before": (0, 25), "after": (10, 35)}
    rings = [nx.Graph([*nx.cycle_graph(50).edges, chords[group]]) for group in groups]
    named = [nx.relabel_nodes(ring, "n{}".format) for ring in rings]
    return gw.compare_groups(named, groups, known="labels")

"""The rules of drawing that figures and widgets both follow.

``widgets/assets.py`` hands every constant here to the browser.
"""

# The opacity of nodes under ``threshold``, and of what steps back for the found or the significant.
FADED, ASIDE = 0.15, 0.3
# How much the entries outside a subnetwork fade.
VEIL = 0.7
# The width of a subnetwork's edge where it weighs 0, over that where it is heaviest.
THINNEST_LIT = 0.2
# The opacity of a coupling's lightest entry.
FAINTEST_MASS = 0.3
# From this many edges, all are drawn fainter.
CROWDED_EDGES = 200
# In a crowd, each node's strongest edges are this much darker and wider, and the rest fainter.
MAJOR, MINOR = 1.6, 0.25
# The higher, the deeper the edges of a circle bow towards its centre.
BOW = 2
# Up to this many significant entries of a matrix, or found points of a cloud, are marked singly.
MOST_MARKED_ENTRIES, MOST_RINGED_POINTS = 150, 200
# Up to this many nodes show their numbers, by which a coupling names them.
MOST_NUMBERED = 40
# A node that leaves out more of its mass than this stays behind on a geodesic.
MOSTLY_OUT = 0.5
# The copies of a node take this share of a geodesic to part.
PARTING = 0.15
# A cloud is lit from this direction. Its slopes darken by SHADOW, and its depths pale by HAZE.
LAMP = (-0.4, 0.5, 0.77)
SHADOW, HAZE = 0.65, 0.4

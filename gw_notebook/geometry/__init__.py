"""Networks, alignments, geodesics and tangent vectors."""

"""Couplings that leave mass out: a share of both networks, or the larger one's spare nodes."""

"""Matplotlib figures, and the layouts and scenes that they share with the widgets."""

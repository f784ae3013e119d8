"""Results as ipywidgets, drawn in the browser."""

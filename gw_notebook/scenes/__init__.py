"""What to draw, as arrays, for the browser and matplotlib alike."""

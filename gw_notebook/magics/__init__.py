"""The text of a line or cell, turned into one call of the public API."""

"""Arrays in, coupling out: starts, descent, transport step and lower bound."""

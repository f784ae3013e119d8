"""Long work on many networks: workers and checkpoints."""

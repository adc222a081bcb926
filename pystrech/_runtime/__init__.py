"""Finding and installing what the engine runs on: Julia, SCIP and the system image."""

"""The paper's experiments: its laws, a judge of what counts as found, and the runs."""

"""Asking the engine: checking data and options, running requests, and reading replies."""

"""The Robustness topic, which any result with a check has."""

"""The part of `exact` that chooses hub links."""

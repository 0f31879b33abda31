"""The part of `exact` that chooses hubs and hub links together."""

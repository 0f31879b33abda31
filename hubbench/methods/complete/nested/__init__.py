"""`exact` for the variants of the cost problems: hubs, then hub links, then the allocation."""

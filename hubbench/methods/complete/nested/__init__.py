"""`exact` for r-allocation and split flows: the hubs first, and then the allocation to them."""

"""The compiled parts. Hubs go by their places in a design."""

"""The p-hub maximal covering problem, with any allocation."""

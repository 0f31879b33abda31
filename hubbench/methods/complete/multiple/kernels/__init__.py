"""The compiled parts of the search for multiple allocation."""

"""The compiled loops of the searches for multiple allocation.

At the deadline they stop short, and their callers must ask it by `spend`. A kernel that raised the
error itself would never release its arrays.
"""
